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
	GOGC=400 GOBIN=$lint_dir go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$lint_version"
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

# Blender as a Python module: the oldest release with extensions and the newest that pip
# offers for this Python. The tests find them by the links bpy-oldest and bpy-newest.
install_bpy() {
	local offered oldest newest older
	offered=$(python3 -m pip index versions bpy 2>/dev/null | sed -n 's/^Available versions: //p' | tr -d ' ' | tr , '\n' |
		awk -F. '$1 > 4 || $1 == 4 && $2 >= 2' | sort -V) || true
	if [[ -z $offered ]]; then
		echo "== pip offers no bpy from 4.2 on for $(python3 --version); keeping any that is installed"
		return 0
	fi
	oldest=$(head -n 1 <<<"$offered") newest=$(tail -n 1 <<<"$offered")
	install_one_bpy "$oldest" oldest &
	older=$!
	[[ $newest != "$oldest" ]] || wait "$older"
	install_one_bpy "$newest" newest
	wait "$older"
}

install_one_bpy() {
	local dir=$cache/bpy-$1 numpy=()
	if [[ ! -d $dir ]]; then
		echo "== installing bpy $1"
		[[ $1 != 4.* ]] || numpy=('numpy<2') # which Blender 4 ships with, and some of its wheels do not ask for
		rm -rf "$dir.part"
		mkdir -p "$dir.part"
		# On the same disk, pip's last step is a rename and not a copy.
		TMPDIR=$cache python3 -m pip install --quiet --no-compile --no-cache-dir --target "$dir.part" "bpy==$1" "${numpy[@]}"
		mv "$dir.part" "$dir"
	fi
	ln -sfn "bpy-$1" "$cache/bpy-$2"
}

installing=()
for part in debian_packages linter judges ufbx bpy; do
	"install_$part" &
	installing+=($!)
done
for pid in "${installing[@]}"; do
	wait "$pid"
done
