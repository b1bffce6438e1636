# shellcheck shell=bash
# Installs whatever .ci/run needs and does not find. Sourced from the module's root.

judges=internal/acceptance/judges
cache=${XDG_CACHE_HOME:-$HOME/.cache}/taper
lint_version=2.15.0
lint_dir=$cache/golangci-lint-$lint_version
PATH=$lint_dir:$PATH:$HOME/.cargo/bin
debian_packages=(blender python3-numpy mypy assimp-utils gltfpack chromium parallel zsh fish)

install_debian_packages() {
	local package absent=() as_root=()
	for package in "${debian_packages[@]}"; do
		[[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || absent+=("$package")
	done
	((${#absent[@]})) || return 0
	((EUID == 0)) || as_root=(sudo)
	echo "== installing ${absent[*]}"
	"${as_root[@]}" apt-get update -qq
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${absent[@]}"
}

# The linter takes minutes to build, so it is kept between runs. Naming a
# version makes go install ignore go.mod.
install_linter() {
	[[ $(golangci-lint version --short 2>/dev/null) != "$lint_version" ]] || return 0
	echo "== installing golangci-lint $lint_version"
	GOBIN=$lint_dir go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$lint_version"
}

install_judges() {
	if ! npm --prefix "$judges" ls >/dev/null 2>&1; then
		echo "== installing the outside judges"
		(cd "$judges" && npm install --ignore-scripts --no-audit --no-fund)
	fi
	chmod +x "$judges"/node_modules/fbx2gltf/bin/*/FBX2glTF* # packed without that bit
}

# Needs Rust, from rustup. Cargo does nothing if the build is up to date.
install_ufbx() {
	cargo build --quiet --release --locked --manifest-path "$judges/ufbx/Cargo.toml" --target-dir "$cache/ufbx"
}

installing=()
for part in debian_packages linter judges ufbx; do
	"install_$part" &
	installing+=($!)
done
for pid in "${installing[@]}"; do
	wait "$pid"
done
