#include "tree.h"

#include "../../base/bits.h"

enum { MAX_DEPTH = 32 };

typedef struct parser {
  ans_bits bits;
  ans_fault *fault;
  ans_tree *tree;
  uint32_t next_symbol; // One more than the last leaf's.
} parser;

typedef struct subtree {
  uint16_t place;
  uint16_t least_symbol;
} subtree;

static bool read_leaf(parser *p, subtree *leaf) {
  uint32_t symbol = p->next_symbol + ans_read_gamma(&p->bits, p->fault) - 1;
  if (symbol >= ANS_LEAF) return ans_corrupt(p->fault, "a tree has a symbol above 255");
  p->next_symbol = symbol + 1;
  *leaf = (subtree){(uint16_t)(ANS_LEAF + symbol), (uint16_t)symbol};
  return !ans_failed(p->fault);
}

static bool read_branch(parser *p, unsigned depth, subtree *branch) {
  if (depth >= MAX_DEPTH) return ans_corrupt(p->fault, "a tree is more than 32 deep");
  subtree sides[2] = {{0}};
  for (int side = 0; side < 2; side++)
    if (!(ans_read_bits(&p->bits, 1) ? read_branch(p, depth + 1, &sides[side]) : read_leaf(p, &sides[side])))
      return false;
  uint16_t name = sides[1].least_symbol;
  for (int side = 0; side < 2; side++) p->tree->sides[name][side] = sides[side].place;
  *branch = (subtree){name, sides[0].least_symbol};
  return true;
}

bool ans_read_tree(ans_reader *in, ans_tree *tree) {
  parser p = {.fault = in->fault, .tree = tree};
  p.bits.bytes = ans_read_string(in, &p.bits.size);
  subtree whole = {0};
  if (!p.bits.bytes || !read_branch(&p, 0, &whole)) return false;
  tree->top = whole.place;
  return (ans_bytes_read(&p.bits) == p.bits.size && ans_skip_zero_padding(&p.bits)) ||
         ans_corrupt(p.fault, "a tree does not fill its bytes exactly");
}
