#include "window.h"

enum { PAGE_BYTES = 1 << 18 };

void ans_start_window(ans_window *window, uint64_t size, const uint8_t *frame) {
  window->ring_pages = (size + PAGE_BYTES - 1) / PAGE_BYTES;
  window->frame = frame;
}

static uint8_t **pages_of(const ans_window *window) { return (uint8_t **)window->pages.memory; }

static size_t page_number(const ans_window *window, uint64_t offset) {
  return (size_t)(offset / PAGE_BYTES % window->ring_pages);
}

static bool add_page(ans_workspace *work, ans_window *window) {
  size_t used = window->page_count * sizeof(uint8_t *);
  if (!ans_reserve(work, &window->pages, used + sizeof(uint8_t *), used)) return false;
  uint8_t *page = ans_allocate(work, PAGE_BYTES);
  if (page) pages_of(window)[window->page_count++] = page;
  return page != NULL;
}

bool ans_add_to_window(ans_workspace *work, ans_window *window, uint64_t offset, const uint8_t *bytes, size_t size) {
  if (window->frame || window->ring_pages == 0) return true;
  for (size_t done = 0; done < size;) {
    size_t page = page_number(window, offset + done);
    size_t at = (size_t)((offset + done) % PAGE_BYTES);
    size_t run = ANS_MIN(size - done, PAGE_BYTES - at);
    if (page == window->page_count && !add_page(work, window)) return false;
    memcpy(pages_of(window)[page] + at, bytes + done, run);
    done += run;
  }
  return true;
}

void ans_read_window(const ans_window *window, uint64_t offset, uint8_t *out, size_t size) {
  if (window->frame) {
    memcpy(out, window->frame + offset, size);
    return;
  }
  while (size > 0) {
    size_t at = (size_t)(offset % PAGE_BYTES);
    size_t run = ANS_MIN(size, PAGE_BYTES - at);
    memcpy(out, pages_of(window)[page_number(window, offset)] + at, run);
    out += run;
    offset += run;
    size -= run;
  }
}

void ans_free_window(ans_workspace *work, ans_window *window) {
  for (size_t i = 0; i < window->page_count; i++) ans_release(work, pages_of(window)[i]);
  ans_release(work, window->pages.memory);
}
