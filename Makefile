TRUETAIL := $(or $(CARGO_TARGET_DIR),target)/release/truetail

.PHONY: tables tables-searched build test lint bench prerequisites

tables: build
	@sh scripts/tables.sh $(TRUETAIL) whole sampled

# Ebrahimi's tables with our own search for each window, which takes much longer.
tables-searched: build
	@sh scripts/tables.sh $(TRUETAIL) searched

build: prerequisites
	cargo build --release --locked

test: prerequisites
	cargo test --locked

lint: prerequisites
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --all-targets --no-default-features -- -D warnings
	cargo clippy --locked --all-targets --no-default-features --features cli -- -D warnings
	cargo clippy --locked --all-targets --no-default-features --features mp -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps

bench: prerequisites
	cargo bench --locked

prerequisites:
	@sh scripts/prerequisites.sh
