.PHONY: run build lint test conformance test-postgres test-browser test-package bench clean

SOURCES := $(shell find src migrations families) tsconfig.json
MOCHA := node_modules/.bin/mocha --forbid-only --forbid-pending --fail-zero --reporter ./test/support/reporter.cjs

run: build
	node dist/src/cli/main.js demo $(if $(PORT),--port $(PORT))

build: dist/.built

lint: node_modules/.installed
	node_modules/.bin/eslint .
	node_modules/.bin/prettier --check --log-level warn .
	node_modules/.bin/tsc --noEmit
	node_modules/.bin/tsc --project src/web

test: build
	$(MOCHA) --timeout 120s 'test/{model,formats,rules,store,gateway,http,cli,reliability}/**/*.test.js'

conformance: build
	$(MOCHA) --timeout 120s 'test/conformance/*.test.js'

# The same rules and store contract as above, and then several processes on one database.
test-postgres: build
	$(MOCHA) --timeout 120s --require ./test/postgres/cluster-fixture.js 'test/{rules,store,gateway,http,postgres}/**/*.test.js'

test-browser: build
	$(MOCHA) --timeout 120s 'test/browser/*.test.js'

test-package: build
	$(MOCHA) --timeout 1200s 'test/package/*.test.js'

bench: build
	node bench/run.js $(ONLY)

clean:
	rm -rf dist sdmx-gateway-demo

node_modules/.installed: package-lock.json
	npm ci
	touch $@

dist/.built: node_modules/.installed $(SOURCES)
	rm -rf dist
	npm run --silent build
	touch $@
