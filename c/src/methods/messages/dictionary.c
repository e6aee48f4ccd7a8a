#include "dictionary.h"

#include "../../base/bytes.h"
#include "../../base/xxh64.h"

enum { VERSION = 1, MAX_CONTENT = 1 << 22 };

static const uint8_t MAGIC[] = {0x89, 0x41, 0x4E, 0x44};

static bool read_counts(ans_reader *in, ans_learning_table *table, unsigned symbols) {
  uint64_t next_symbol = 0;
  for (uint64_t entries = ans_read_varint(in); entries > 0 && !ans_failed(in->fault); entries--) {
    uint64_t entry = ans_read_varint(in);
    uint64_t symbol = next_symbol + entry / 16;
    if (symbol >= symbols) return ans_corrupt(in->fault, "a table of the dictionary has a symbol that is too large");
    uint32_t level = entry % 16;
    table->total += table->counts[symbol] = (4 + 2 * (level % 2)) << (level / 2);
    next_symbol = symbol + 1;
  }
  return !ans_failed(in->fault);
}

static bool read_tables(ans_workspace *work, ans_reader *in, ans_table_set *set) {
  for (size_t next_index = 0;;) {
    size_t gap =
        ans_read_size(in, 0, ANS_MESSAGE_TABLES - next_index, "the dictionary lists a table that cannot exist");
    if (gap == 0) return !ans_failed(in->fault);
    next_index += gap;
    unsigned index = (unsigned)next_index - 1;
    ans_learning_table *table = ans_own_table(work, set, index);
    if (!table || !read_counts(in, table, ans_symbols_in_table(index))) return false;
    ans_build_table(set, index);
  }
}

// Leaves `in` at the content.
static bool read_trained(ans_workspace *work, ans_reader *in, ans_table_set *set) {
  ans_read_bytes(in, sizeof MAGIC);
  unsigned version = ans_read_byte(in);
  uint64_t checksum = ans_read_number(in, 4);
  if (version != VERSION) return ans_reserved(in->fault, "version of the dictionary");
  if (!ans_hash_matches((uint32_t)ans_xxh64(in->next, ans_bytes_left(in), 0), checksum))
    return ans_corrupt(in->fault, "the dictionary's checksum does not match");
  if (!read_tables(work, in, set)) return false;
  return ans_bytes_left(in) <= MAX_CONTENT || ans_corrupt(in->fault, "the dictionary has more than 4 MiB of content");
}

ans_dictionary *ans_create_dictionary(ans_workspace *work, const uint8_t *file, size_t size) {
  ans_dictionary *dictionary = ans_allocate(work, sizeof *dictionary);
  if (!dictionary) return NULL;
  ans_build_predefined_tables(dictionary->predefined);
  dictionary->tables = (ans_table_set){.predefined = dictionary->predefined};

  ans_reader in = ans_reader_of(file, size, &work->fault, "the dictionary ends too soon");
  bool is_trained = size >= sizeof MAGIC && memcmp(file, MAGIC, sizeof MAGIC) == 0;
  if (is_trained && !read_trained(work, &in, &dictionary->tables)) {
    ans_destroy_dictionary(work, dictionary);
    return NULL;
  }
  dictionary->id = (uint32_t)ans_xxh64(file, size, 0);
  dictionary->content_size = ANS_MIN(ans_bytes_left(&in), MAX_CONTENT);
  dictionary->content = in.end - dictionary->content_size;
  return dictionary;
}

void ans_destroy_dictionary(ans_workspace *work, ans_dictionary *dictionary) {
  if (dictionary) ans_free_table_set(work, &dictionary->tables);
  ans_release(work, dictionary);
}
