GO ?= go

# Sections and flags for the benchmark, such as: make bench BENCH='-scale 0.1 dense csv'
BENCH ?=

PLATFORMS := $(foreach os,linux darwin windows,$(os)-amd64 $(os)-arm64)

.PHONY: test beam bench cross dist $(PLATFORMS)

test:
	$(GO) test ./...

# gcv-beam is a module of its own, which ./... leaves out. After a change to go.mod, run go mod tidy there too.
beam:
	$(GO) vet -C cmd/gcv-beam .
	$(GO) test -C cmd/gcv-beam -v .
	$(GO) build -C cmd/gcv-beam -o ../../dist/ .

bench:
	@$(GO) run ./internal/bench $(BENCH)

# Compiles everything, tests included, for the other processors. 386 and arm have 32-bit ints.
cross:
	for arch in arm64 386 arm; do GOOS=linux GOARCH=$$arch $(GO) vet ./... || exit 1; done

dist: $(PLATFORMS)

$(PLATFORMS):
	CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$@)) GOARCH=$(word 2,$(subst -, ,$@)) \
		$(GO) build -trimpath -ldflags='-s -w' -o dist/gcv-$@$(if $(filter windows-%,$@),.exe) ./cmd/gcv
