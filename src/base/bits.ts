export function floorLog2(value: number): number {
  return 31 - Math.clz32(value);
}

export function ceilLog2(value: number): number {
  return 32 - Math.clz32(value - 1);
}
