# Five commits after v1.2.3 are 1.2.3-post.5, which both npm and PyPI take.
VERSION ?= $(or $(shell git describe --tags --match 'v[0-9]*' 2>/dev/null | sed -E 's/^v//; s/-([0-9]+)-g.*/-post.\1/'),0.0.0-dev)
# CI sets this to -race.
RACE ?=
FUZZTIME ?= 2m
PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
STAMP := -X main.version=$(VERSION)

export PATH := $(CURDIR)/.tools/bin:$(CURDIR)/.tools/node_modules/.bin:$(PATH)
# Outside test data may lie beside the checkout.
export RELGEN_TEST_DATA ?= $(realpath ../shared/data)

.PHONY: build test cover promise lint fuzz bench demo wine dist tools clean bin/packdir

build:
	go build -ldflags '$(STAMP)' -o bin/relgen ./cmd/relgen

test:
	go test $(RACE) -timeout 30m ./...

# Also counts what relgen runs where a test has started it as a program.
cover:
	mkdir -p bin
	go test -timeout 30m -coverpkg=./... -coverprofile=bin/cover.out ./... >bin/cover.log || { cat bin/cover.log; exit 1; }
	go tool cover -html=bin/cover.out -o bin/cover.html
	@awk 'NR > 1 { size[$$1] = $$2; if ($$3 > 0) ran[$$1] = 1 } END { \
		for (block in size) { split(block, part, "/"); all[part[4]] += size[block]; if (block in ran) hit[part[4]] += size[block] } \
		for (folder in all) printf "%-10s %5.1f%% of %d statements\n", folder, 100 * hit[folder] / all[folder], all[folder] }' bin/cover.out | sort
	@echo 'bin/cover.html shows each line that no test has reached.'

# Records the interface as released. It refuses to drop any part of the last one.
promise:
	go test ./cmd/relgen -run Released -promise

lint:
	unformatted=$$(gofmt -l build cmd emit internal publish sign templates testdata) && test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	go vet ./... ./testdata/fixture ./testdata/hello
	go run ./internal/dev/lint ./... ./testdata/fixture ./testdata/hello
	golangci-lint run ./... ./testdata/fixture ./testdata/hello

fuzz:
	set -e; for package in $$(go list ./...); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $$package; \
		done; \
	done

# STEPS chooses some, such as "trees growth".
bench: build
	go run ./internal/dev/bench bin/relgen $(STEPS)

bin/packdir:
	go build -o $@ ./internal/dev/packdir

# $(call archives,DIST,NAME,VERSION,PACKAGE,DOCUMENTS) builds and packs a program for each platform.
define archives
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*} arch=$${platform#*/}; \
		folder=$(2)-$(3)-$$os-$$arch exe= ending=tar.gz; \
		if [ $$os = windows ]; then exe=.exe ending=zip; fi; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch go build -trimpath -ldflags '-s -w $(STAMP)' -o $(1)/.stage/$(2)$$exe $(4); \
		cp -R $(5) $(1)/.stage/; \
		bin/packdir $(1)/$$folder.$$ending $(1)/.stage $$folder; \
		rm -r $(1)/.stage; \
	done
endef

demo: build bin/packdir
	rm -rf demo && mkdir -p demo/dist
	@$(call archives,demo/dist,hello,1.2.3,./testdata/hello,testdata/hello/tds/doc/latex/hello/README.md)
	bin/packdir demo/dist/hello-1.2.3.tar.gz testdata/hello hello-1.2.3
	bin/packdir demo/dist/hello-1.2.3.tds.zip testdata/hello/tds
	cp testdata/hello/relgen.yaml docs/examples/*.tmpl demo/
	bin/relgen keygen openpgp --out demo/openpgp --uid 'Hello Team <team@example.org>' --no-passphrase >/dev/null
	bin/relgen keygen minisign --out demo/minisign --no-passphrase >/dev/null
	bin/relgen keygen ssh --out demo/ssh --uid team@example.org --no-passphrase >/dev/null
	bin/relgen emit -c demo/relgen.yaml --version 1.2.3
	bin/relgen verify demo/dist --openpgp-key demo/openpgp.pub --minisign-key demo/minisign.pub --ssh-key demo/ssh.pub >demo/verified.txt
	@head -1 demo/verified.txt
	@printf '%s\n' '' \
		'demo/dist now holds a signed release of a sample program, made from demo/relgen.yaml. Nothing was published.' \
		'  Read the page that its users would see:  demo/dist/downloads.md' \
		'  See what relgen found in the archives:   bin/relgen scan -c demo/relgen.yaml' \
		'  Release a project of your own:           docs/first-release.md'

# Compares the Windows build's outputs with this system's.
wine: demo
	.ci/wine

dist: build bin/packdir
	rm -rf dist && mkdir dist
	@$(call archives,dist,relgen,$(VERSION),./cmd/relgen,README.md docs)
	bin/relgen emit -c cmd/relgen/relgen.yaml --version $(VERSION)
	bin/relgen verify dist

tools:
	sh .ci/tools

clean:
	rm -rf bin demo dist
