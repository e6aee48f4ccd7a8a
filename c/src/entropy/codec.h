// The codec byte that starts a body. See "Chunks" in docs/format.md.

#ifndef ANS_CODEC_H
#define ANS_CODEC_H

#include "../base/bytes.h"

typedef enum ans_coder { ANS_TANS, ANS_FIXED_RANS, ANS_STANDARD_RANS } ans_coder;

typedef enum ans_shuffle {
  ANS_SHUFFLE_LINEAR,
  ANS_SHUFFLE_PRECISE,
  ANS_SHUFFLE_SIMPLE,
  ANS_SHUFFLE_STEP,
  ANS_SHUFFLE_RANDOM,
  ANS_SHUFFLE_NONE
} ans_shuffle;

typedef struct ans_codec {
  ans_coder coder;
  ans_shuffle shuffle; // For tANS.
  unsigned accuracy;   // k, for rANS with fixed accuracy. It is 0 for the others.
} ans_codec;

ANS_INLINE bool ans_read_codec(ans_reader *in, ans_codec *codec) {
  unsigned byte = ans_read_byte(in);
  if (byte <= 0x05) *codec = (ans_codec){.coder = ANS_TANS, .shuffle = (ans_shuffle)byte};
  else if (byte >= 0x10 && byte <= 0x18) *codec = (ans_codec){.coder = ANS_FIXED_RANS, .accuracy = byte - 0x10};
  else if (byte == 0x20) *codec = (ans_codec){.coder = ANS_STANDARD_RANS};
  else return ans_reserved(in->fault, "codec");
  return !ans_failed(in->fault);
}

#endif
