#include "blocks.h"

typedef enum block_kind { STORED, RUN, ORDER_0, REPEAT, ORDER_1, CONTEXT, ADAPTIVE, PAIRS } block_kind;

enum { HAS_LENGTH = 8, MAX_LANES_LOG = 5 };

static bool check_lanes(block_kind kind, unsigned lanes_log, ans_fault *fault) {
  unsigned least = kind == PAIRS ? MAX_LANES_LOG : 0;
  unsigned most = kind == STORED || kind == RUN ? 0 : MAX_LANES_LOG;
  return (lanes_log >= least && lanes_log <= most) || ans_reserved(fault, "number of lanes");
}

static bool check_codec(block_kind kind, ans_codec codec, ans_fault *fault) {
  if (kind == ADAPTIVE && codec.coder != ANS_FIXED_RANS) return ans_reserved(fault, "codec for an adaptive block");
  if (kind == PAIRS && (codec.coder != ANS_TANS || codec.shuffle != ANS_SHUFFLE_LINEAR))
    return ans_reserved(fault, "codec for a block of pairs");
  return true;
}

static bool decode_block(ans_block *block, block_kind kind, const ans_contexts *contexts) {
  ans_streams *streams = block->streams;
  ans_reader *in = streams->in;
  if (kind == STORED || kind == RUN) {
    const uint8_t *bytes = ans_read_bytes(in, kind == STORED ? block->length : 1);
    if (!bytes) return false;
    if (kind == STORED) memcpy(block->out, bytes, block->length);
    else memset(block->out, bytes[0], block->length);
    return true;
  }

  bool is_last = block->length == streams->symbols_left;
  size_t size = ans_bytes_left(in);
  const uint8_t *content = is_last ? ans_read_bytes(in, size) : ans_read_string(in, &size);
  if (!content) return false;
  block->content = ans_bits_of(content, size);

  if (kind >= ORDER_1) streams->repeat = ANS_NOTHING_TO_REPEAT;
  switch (kind) {
    case ORDER_0: return ans_decode_order0(block);
    case REPEAT: return ans_decode_repeat(block);
    case ORDER_1: return ans_decode_order1(block);
    case CONTEXT: return ans_decode_with_contexts(block, contexts);
    case ADAPTIVE: return ans_decode_adaptive(block);
    default: return ans_decode_pairs(block);
  }
}

bool ans_read_stream(ans_streams *streams, uint8_t *out, size_t length, const ans_contexts *contexts,
                     const ans_table *predefined) {
  ans_fault *fault = &streams->work->fault;
  if (predefined && length > 0) {
    streams->table = *predefined;
    streams->repeat = ANS_REPEAT_UNBUILT;
  }
  for (size_t start = 0; start < length;) {
    unsigned byte = ans_read_byte(streams->in);
    block_kind kind = (block_kind)(byte & 7);
    unsigned lanes_log = byte >> 4;
    if (!check_lanes(kind, lanes_log, fault)) return false;

    ans_block block = {.streams = streams, .fault = fault, .lanes = 1U << lanes_log, .start = start};
    block.out = out + start;
    block.length = length - start;
    if (byte & HAS_LENGTH)
      block.length = ans_read_size(streams->in, 1, block.length - 1, "a block's length does not fit its stream");
    if (ans_failed(fault) || !check_codec(kind, streams->codec, fault) || !decode_block(&block, kind, contexts))
      return false;
    start += block.length;
    streams->symbols_left -= block.length;
  }
  return true;
}
