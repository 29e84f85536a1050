.PHONY: run build sqlite lint test test-long conformance test-postgres test-browser test-docs test-package bench clean

SOURCES := $(shell find src migrations families) tsconfig.json
MOCHA := node_modules/.bin/mocha --forbid-only --forbid-pending --fail-zero

# Node 22 and later keep compiled modules there, which speeds up the many processes that the tests start.
test test-long test-postgres: export NODE_COMPILE_CACHE := $(CURDIR)/node_modules/.cache/compile

# `make test` runs every test file that has no other target, so that a new folder cannot be left out.
OWN_TARGET := test/conformance/% test/postgres/% test/browser/% test/docs/% test/package/%
TESTS := $(filter-out $(OWN_TARGET),$(sort $(shell find test -name '*.test.js')))
STORE_TESTS := $(filter test/rules/% test/store/% test/gateway/% test/http/%,$(TESTS))

# Workers take files in the order given. The slowest files go first, so that none of them runs alone at the end.
SLOWEST := test/postgres/% test/reliability/% test/cli/% %/no-leak.test.js %/backup.test.js
slowest_first = $(filter $(SLOWEST),$(1)) $(filter-out $(SLOWEST),$(1))

run: build
	node dist/src/cli/main.js demo $(if $(PORT),--port $(PORT))

build: sqlite dist/.built

# The SQLite driver is a step of its own, as it takes two minutes where it must be compiled: `make -j` works meanwhile.
sqlite: node_modules/.installed
	@test -f node_modules/sqlite3/build/Release/node_sqlite3.node || npm rebuild sqlite3

lint: node_modules/.installed
	node_modules/.bin/eslint .
	node_modules/.bin/prettier --check --log-level warn .
	node_modules/.bin/tsc --noEmit
	node_modules/.bin/tsc --project src/web
	node_modules/.bin/depcruise src

test: build
	@$(MOCHA) --parallel $(call slowest_first,$(TESTS))

# The seeded tests of `make test`, with many more runs.
test-long: build
	@TEST_LONG=1 $(MOCHA) --parallel --fgrep @seeded $(call slowest_first,$(shell grep -l @seeded $(TESTS)))

conformance: build
	$(MOCHA) --parallel 'test/conformance/*.test.js'

# Several processes on one database, and then the tests of `make test` that depend on the kind of store.
test-postgres: build
	@$(MOCHA) --parallel --require ./test/postgres/cluster-fixture.js $(call slowest_first,$(wildcard test/postgres/*.test.js) $(STORE_TESTS))

test-browser: build
	$(MOCHA) 'test/browser/*.test.js'

# The commands and examples that the README and the docs print.
test-docs: build
	$(MOCHA) 'test/docs/*.test.js'

test-package: build
	$(MOCHA) --timeout 1200s 'test/package/*.test.js'

bench: build
	node bench/run.js $(ONLY)

clean:
	rm -rf dist sdmx-gateway-demo

# With its scripts, npm would compile the SQLite driver and build dist/, which both have their own rules here.
node_modules/.installed: package-lock.json
	npm ci --ignore-scripts
	touch $@

dist/.built: node_modules/.installed $(SOURCES)
	rm -rf dist
	npm run --silent build
	touch $@
