/**
 * The magnitude of the f32 with these bits times 10^decimals, rounded half up, mod 2^64. That is its significand times
 * 5^decimals, which has at most 87 bits, shifted.
 */
export function floatDigits(bits: u32, decimals: i32): u64 {
  let power: u64 = 1;
  let square: u64 = 5;
  for (let rest = decimals; rest > 0; rest >>= 1, square *= square) power *= select<u64>(square, 1, rest & 1);
  const significand: u64 = (bits & 0x7fffff) | 0x800000;
  const low = significand * power;
  const high = (significand * (power >> 32) + ((significand * (power & 0xffffffff)) >> 32)) >> 32;
  const down = 150 - decimals - <i32>((bits >> 23) & 255);
  if (down <= 0) return down > -64 ? low << -down : 0;
  if (down >= 96) return 0;
  const half = down <= 64 ? low >> (down - 1) : high >> (down - 65);
  const whole = down < 64 ? (low >> down) | (high << (64 - down)) : high >> (down - 64);
  return whole + (half & 1);
}
