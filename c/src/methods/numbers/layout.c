#include "layout.h"

enum {
  MAX_PRECISION = 6,
  NEAREST_OWN_NEIGHBOUR = 32,
  FIRST_SCALE_CONTEXT = 20,
  LAST_SCALE_CONTEXT = 26,
  MAX_SHIFT = 15,
  MAX_ENTRIES = 65536
};

typedef struct parser {
  ans_reader *in;
  ans_fault *fault;
  ans_layout *layout;
  size_t series_count;           // The series so far that can be neighbours.
  bool is_taken[ANS_MAX_STRIDE]; // For each byte of a record, whether a field has it.
} parser;

uint32_t ans_read_signed32(ans_reader *in) {
  return (uint32_t)ans_unzigzag(ans_read_size(in, 0, UINT32_MAX, "a signed number has more than 32 bits"));
}

// `least_own_lag` applies if `back` is 0.
static ans_source read_source(parser *p, size_t max_back, size_t least_own_lag) {
  static const char CAUSE[] = "a term or a neighbour lies outside what has been decoded";
  size_t back = ans_read_size(p->in, 0, max_back, CAUSE);
  size_t lag = ans_read_size(p->in, back == 0 ? least_own_lag : 0, p->layout->count - 1, CAUSE);
  return (ans_source){(uint32_t)back, (uint32_t)lag};
}

// "Contexts"
static bool read_context(parser *p, ans_series *series, bool is_of_dictionary) {
  unsigned context = ans_read_byte(p->in);
  if (context >= FIRST_SCALE_CONTEXT && context <= LAST_SCALE_CONTEXT) {
    series->scale_log = context - 16;
    return true;
  }
  if (context > ANS_MAX_NEIGHBOURS) return ans_reserved(p->fault, "context of a series");
  if (context > 0 && is_of_dictionary) return ans_corrupt(p->fault, "a dictionary of numbers has neighbours");
  series->neighbour_count = context;
  for (unsigned i = 0; i < context; i++) series->neighbours[i] = read_source(p, p->series_count, NEAREST_OWN_NEIGHBOUR);
  return true;
}

// "Series"
static bool read_series(parser *p, ans_field *field, unsigned which) {
  bool is_of_dictionary = which < ANS_RESIDUALS;
  ans_series *series = &field->series[which];
  series->length = is_of_dictionary ? field->entry_count : p->layout->count;
  series->precision = ans_read_byte(p->in);
  if (series->precision > MAX_PRECISION) return ans_reserved(p->fault, "precision of a series");
  if (series->precision == 0) return !ans_failed(p->fault);

  series->frequent_count = ans_read_byte(p->in);
  series->frequent = *p->in;
  for (unsigned i = 0; i < series->frequent_count; i++) ans_read_signed32(p->in);
  if (!read_context(p, series, is_of_dictionary)) return false;
  series->raw.bytes = ans_read_string(p->in, &series->raw.size);
  if (!is_of_dictionary) p->series_count++;
  return !ans_failed(p->fault);
}

bool ans_next_stretch(ans_predictor *predictor, size_t record_count, ans_stretch *stretch) {
  ans_reader *in = &predictor->stretches;
  size_t start = stretch->end;
  stretch->end = record_count;
  if (--predictor->stretch_count > 0)
    stretch->end = start + ans_read_size(in, 1, record_count - start - 1, "a stretch is empty, or is too long");
  stretch->shift = ans_read_byte(in);
  if (stretch->shift > MAX_SHIFT) return ans_corrupt(in->fault, "a predictor's shift is above 15");
  stretch->bias = ans_read_signed32(in);
  stretch->term_count = 0;
  for (unsigned i = 0; i < predictor->term_count; i++) {
    if (predictor->terms[i].lag > start) continue;
    stretch->terms[stretch->term_count] = predictor->terms[i];
    stretch->weights[stretch->term_count++] = ans_read_signed32(in);
  }
  return !ans_failed(in->fault);
}

// "Predictors"
static bool read_predictor(parser *p, ans_predictor *predictor) {
  size_t count = p->layout->count;
  predictor->stretch_count = ans_read_size(p->in, 0, 4 + count / 256, "a predictor has too many stretches");
  if (predictor->stretch_count == 0) {
    predictor->centre = ans_read_signed32(p->in);
    return !ans_failed(p->fault);
  }
  predictor->term_count = ans_read_byte(p->in);
  if (predictor->term_count > ANS_MAX_TERMS) return ans_corrupt(p->fault, "a predictor has more than 48 terms");
  for (unsigned i = 0; i < predictor->term_count; i++) predictor->terms[i] = read_source(p, p->layout->field_count, 1);
  predictor->stretches = *p->in;

  ans_predictor unchecked = *predictor;
  ans_stretch stretch = {.end = 0};
  while (unchecked.stretch_count > 0)
    if (!ans_next_stretch(&unchecked, count, &stretch)) return false;
  *p->in = unchecked.stretches;
  return true;
}

// "Types"
static bool read_type(parser *p, ans_field *field) {
  enum { FLOAT = 2, BRAIN_FLOAT = 3 };
  unsigned type = ans_read_byte(p->in);
  unsigned kind = (type >> 4) & 3;
  size_t width = type & 15;
  field->width = width;
  field->is_float = kind >= FLOAT;
  field->is_big_endian = (type >> 6) & 1;

  bool is_valid = width == 2;
  if (kind != BRAIN_FLOAT) is_valid |= width == 4 || width == 8;
  if (kind < FLOAT) is_valid |= width == 3 || (width == 1 && !field->is_big_endian);
  return (is_valid && type >> 7 == 0) || ans_reserved(p->fault, "type of number");
}

static bool claim_bytes(parser *p, const ans_field *field) {
  if (field->offset + field->width > p->layout->stride) return ans_corrupt(p->fault, "a field lies outside its record");
  for (size_t i = field->offset; i < field->offset + field->width; i++) {
    if (p->is_taken[i]) return ans_corrupt(p->fault, "two fields share a byte");
    p->is_taken[i] = true;
  }
  return true;
}

// "Modes"
static bool read_mode(parser *p, ans_field *field) {
  static const uint64_t INFINITY_BITS = 0x7FF0000000000000;
  static const char WRONG_TYPE[] = "a field's mode does not suit its type";
  unsigned mode = ans_read_byte(p->in);
  if (mode > ANS_MODE_DICTIONARY) return ans_reserved(p->fault, "mode of a field");
  field->mode = (ans_mode)mode;
  switch (field->mode) {
    case ANS_MODE_MULTIPLE:
    case ANS_MODE_STEPS:
      field->factor = ans_read_varint(p->in);
      return field->factor > 0 || ans_corrupt(p->fault, "a field's factor is 0");
    case ANS_MODE_QUOTIENT:
    case ANS_MODE_PRODUCT:
      if (!field->is_float || field->width < 4) return ans_corrupt(p->fault, WRONG_TYPE);
      field->scale_bits = ans_read_number(p->in, 8);
      return (field->scale_bits > 0 && field->scale_bits < INFINITY_BITS) ||
             ans_corrupt(p->fault, "a field's scale is not a finite number above 0");
    case ANS_MODE_SINGLE: return (field->is_float && field->width == 8) || ans_corrupt(p->fault, WRONG_TYPE);
    default:
      field->entry_count = ans_read_size(p->in, 1, ANS_MIN(p->layout->count, MAX_ENTRIES),
                                         "a dictionary of numbers is empty, or has too many entries");
      return read_series(p, field, ANS_ENTRIES_LOW) && read_series(p, field, ANS_ENTRIES_HIGH);
  }
}

static bool read_field(parser *p, ans_field *field) {
  *field = (ans_field){.offset = ans_read_byte(p->in)};
  return read_type(p, field) && claim_bytes(p, field) && read_mode(p, field) && read_predictor(p, &field->predictor) &&
         read_series(p, field, ANS_RESIDUALS) && read_series(p, field, ANS_CORRECTIONS_LOW) &&
         read_series(p, field, ANS_CORRECTIONS_HIGH);
}

// "Header"
bool ans_read_layout(ans_body *body, ans_layout *layout) {
  static const char NO_RECORD[] = "a chunk of numbers has no whole record";
  parser p = {.in = &body->in, .fault = body->fault, .layout = layout};
  layout->head = ans_read_size(p.in, 0, body->size, NO_RECORD);
  layout->stride = ans_read_byte(p.in) + 1;
  layout->count = (body->size - layout->head) / layout->stride;
  layout->tail = (body->size - layout->head) % layout->stride;
  if (layout->count == 0) return ans_corrupt(p.fault, NO_RECORD);
  layout->row = ans_read_varint(p.in);

  layout->field_count = 0;
  layout->fields = ans_scratch(body->work, layout->stride * sizeof *layout->fields);
  if (!layout->fields) return false;
  for (size_t covered = 0; covered < layout->stride; covered += layout->fields[layout->field_count++].width)
    if (!read_field(&p, &layout->fields[layout->field_count])) return false;
  return true;
}

bool ans_read_edges(ans_body *body, const ans_layout *layout, uint8_t *out) {
  // The tail is decoded right after the head, and then moves to the end.
  if (!ans_read_stream(&body->streams, out, layout->head + layout->tail, NULL, NULL)) return false;
  memmove(out + body->size - layout->tail, out + layout->head, layout->tail);
  return true;
}
