# Builds the library and the command into $(BUILD). See README.md for the targets.

CFLAGS ?= -O3
PREFIX ?= /usr/local
BUILD ?= build

VERSION := $(shell sed -n 's/^.define ANS_VERSION "\(.*\)"/\1/p' include/ans.h)
SONAME := libans.so.1
SONAME_FLAG := $(if $(filter Darwin,$(shell uname)),-install_name,-soname)

WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wundef
POSIX := -D_POSIX_C_SOURCE=200809L -D_FILE_OFFSET_BITS=64
COMPILE = $(CC) -std=c11 -Iinclude $(WARNINGS) $(CPPFLAGS) $(CFLAGS)

LIBRARY_SOURCES := $(sort $(wildcard src/*/*.c src/*/*/*.c))
PROGRAM_SOURCES := $(sort $(wildcard command/*.c test/*.c))
LINTED := $(LIBRARY_SOURCES) $(PROGRAM_SOURCES) ../bench/native.c
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))

all: $(BUILD)/ansdec $(BUILD)/libans.a $(BUILD)/libans.so

$(BUILD)/src/%.o: src/%.c
	@mkdir -p $(@D)
	$(COMPILE) -fPIC -fvisibility=hidden -DANS_BUILD_SHARED -MMD -MP -c $< -o $@

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(POSIX) -MMD -MP -c $< -o $@

$(BUILD)/libans.a: $(call objects,$(LIBRARY_SOURCES))
	rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/libans.so: $(call objects,$(LIBRARY_SOURCES))
	$(CC) $(CFLAGS) -shared -Wl,$(SONAME_FLAG),$(SONAME) $^ $(LDFLAGS) -o $@
	ln -sf libans.so $(BUILD)/$(SONAME)

$(BUILD)/ansdec: $(call objects,$(filter command/%,$(PROGRAM_SOURCES))) $(BUILD)/libans.a
	$(CC) $(CFLAGS) $^ $(LDFLAGS) -o $@

TEST_SUPPORT := $(call objects,test/support.c test/every_way.c test/frames.c) $(BUILD)/libans.a
TESTS := $(addprefix $(BUILD)/test-,samples interface ranges floats)

$(BUILD)/test-%: $(BUILD)/test/%.o $(TEST_SUPPORT)
	$(CC) $(CFLAGS) $^ $(LDFLAGS) -pthread -lm -o $@

$(BUILD)/fuzzer: $(BUILD)/test/fuzzer.o $(TEST_SUPPORT)
	$(CC) $(CFLAGS) -fsanitize=fuzzer $^ $(LDFLAGS) -o $@

# RUNNER is an emulator, for a build that is for another processor.
test: $(TESTS)
	for program in $(TESTS); do $(RUNNER) $$program ../fixtures/samples || exit 1; done

lint:
	clang-format --dry-run --Werror $(LINTED) $(wildcard include/*.h src/*/*.h src/*/*/*.h command/*.h test/*.h)
	printf '%s\n' $(LINTED) | xargs -P 2 -I {} clang-tidy --quiet {} -- -std=c11 -Iinclude $(WARNINGS) $(POSIX)

install: all
	mkdir -p "$(DESTDIR)$(PREFIX)/bin" "$(DESTDIR)$(PREFIX)/include" "$(DESTDIR)$(PREFIX)/lib/pkgconfig"
	install -m 755 $(BUILD)/ansdec "$(DESTDIR)$(PREFIX)/bin"
	install -m 644 include/ans.h "$(DESTDIR)$(PREFIX)/include"
	install -m 644 $(BUILD)/libans.a "$(DESTDIR)$(PREFIX)/lib"
	install -m 755 $(BUILD)/libans.so "$(DESTDIR)$(PREFIX)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(PREFIX)/lib/libans.so"
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@VERSION@|$(VERSION)|' ans.pc.in > "$(DESTDIR)$(PREFIX)/lib/pkgconfig/ans.pc"

clean:
	rm -rf $(BUILD)

.PHONY: all test lint install clean
.SECONDARY:

-include $(patsubst %.c,$(BUILD)/%.d,$(LIBRARY_SOURCES) $(PROGRAM_SOURCES))
