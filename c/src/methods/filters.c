#include "filters.h"

bool ans_check_filter(unsigned filter, ans_fault *fault) {
  return (filter != 2 && filter <= ANS_FILTER_LAST_ARM64) || ans_reserved(fault, "branch filter");
}

static uint32_t low_bits(uint32_t x, unsigned count) { return x & (((uint32_t)1 << count) - 1); }

// Takes the low `from` bits of x, and repeats the top one of them up to bit 31.
static uint32_t sign_extend(uint32_t x, unsigned from) {
  uint32_t sign = (uint32_t)1 << (from - 1);
  return (low_bits(x, from) ^ sign) - sign;
}

// An opcode, and a ModRM byte that says "an address relative to the next instruction".
static bool has_relative_operand(const uint8_t *code) {
  return (code[1] & 0xC7) == 0x05 && (code[0] == 0xFF || (code[0] & 0xF0) == 0x80);
}

static void undo_x86(uint8_t *bytes, size_t size, bool operands) {
  for (size_t i = 0; i + 5 <= size;) {
    bool is_call = bytes[i] == 0xE8;
    if (!is_call && !(operands && has_relative_operand(bytes + i))) {
      i++;
      continue;
    }
    size_t at = i + (is_call ? 1 : 2);
    if (at + 4 > size) return;
    i = at + 3;
    if (bytes[i] != 0x00 && bytes[i] != 0xFF) continue;
    ans_store(bytes + at, 4, sign_extend((uint32_t)(ans_load(bytes + at, 4) - (at - 1)), 25));
    i++;
  }
}

// `index` counts instructions from the first.
static uint32_t undo_arm64_instruction(uint32_t word, uint32_t index) {
  uint32_t bl_range = low_bits(word >> 23, 3);
  if (word >> 26 == 37 && (bl_range == 0 || bl_range == 7))
    return (word & 0xFC000000) | low_bits(sign_extend(word - index, 24), 26);

  uint32_t adrp_range = low_bits(word >> 20, 4);
  if ((word & 0x9F000000) == 0x90000000 && (adrp_range == 0 || adrp_range == 15)) {
    uint32_t page = 4 * low_bits(word >> 5, 16) + low_bits(word >> 29, 2) - index / 1024;
    return (word & 0x9F00001F) | low_bits(page, 2) << 29 | low_bits(sign_extend(page >> 2, 16), 19) << 5;
  }
  return word;
}

static void undo_arm64(uint8_t *bytes, size_t size, size_t first) {
  uint32_t index = 0;
  for (size_t at = first; at + 4 <= size; at += 4)
    ans_store(bytes + at, 4, undo_arm64_instruction((uint32_t)ans_load(bytes + at, 4), index++));
}

void ans_undo_filter(unsigned filter, uint8_t *bytes, size_t size) {
  if (filter >= ANS_FILTER_FIRST_ARM64) undo_arm64(bytes, size, filter - ANS_FILTER_FIRST_ARM64);
  else if (filter != ANS_FILTER_NONE) undo_x86(bytes, size, filter == ANS_FILTER_X86_OPERANDS);
}
