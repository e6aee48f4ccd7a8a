// The two models of a mixed chunk. Each reads the rest of the body, from its own fields on.

#ifndef ANS_MODELS_H
#define ANS_MODELS_H

#include "../body.h"

ans_method ans_decode_mixed_bytes, ans_decode_mixed_numbers;

#endif
