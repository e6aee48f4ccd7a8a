// The tree that spells a symbol as binary decisions. See "Fields" in docs/format/mixing.md.

#ifndef ANS_TREE_H
#define ANS_TREE_H

#include "../../base/bytes.h"

// A place in the tree is a branch's name, from 1 to 255, or ANS_LEAF plus a symbol. No two branches share a name.
enum { ANS_LEAF = 256 };

typedef struct ans_tree {
  uint16_t top;
  uint16_t sides[ANS_LEAF][2]; // The lower and the upper side of each branch.
} ans_tree;

bool ans_read_tree(ans_reader *in, ans_tree *tree);

#endif
