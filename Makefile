TRUETAIL := $(or $(CARGO_TARGET_DIR),target)/release/truetail

.PHONY: tables build test lint bench prerequisites

tables: build
	@sh scripts/tables.sh $(TRUETAIL) quick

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
