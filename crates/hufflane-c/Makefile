# Builds the C library, and installs it: make && sudo make install [PREFIX=/usr/local] [DESTDIR=]

PREFIX ?= /usr/local
BUILT := $(or $(CARGO_TARGET_DIR),../../target)/release
SHARED := libhufflane_c.$(if $(filter Darwin,$(shell uname)),dylib,so)
# The name that programs ask for. Those that were linked to 0.3.0 ask for the plain one.
SONAME := $(if $(filter Darwin,$(shell uname)),libhufflane_c.0.dylib,libhufflane_c.so.0)
VERSION := $(shell sed -n 's/^.define HUFFLANE_VERSION "\(.*\)"/\1/p' include/hufflane.h)
ROOT := $(DESTDIR)$(PREFIX)

.PHONY: all install
all:
	cargo build --release --locked -p hufflane-c

# It builds nothing, so that cargo need not run as root.
install:
	install -d "$(ROOT)/include" "$(ROOT)/lib/pkgconfig" "$(ROOT)/lib/hdf5/plugin"
	install -m 755 "$(BUILT)/$(SHARED)" "$(ROOT)/lib/$(SONAME)"
	ln -sf "$(SONAME)" "$(ROOT)/lib/$(SHARED)"
	install -m 644 "$(BUILT)/libhufflane_c.a" "$(ROOT)/lib"
	install -m 644 include/hufflane.h "$(ROOT)/include"
	ln -sf "../../$(SHARED)" "$(ROOT)/lib/hdf5/plugin/$(SHARED)"
	sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|' hufflane.pc.in > "$(ROOT)/lib/pkgconfig/hufflane.pc"
