#!/usr/bin/env bash
# Shows that the main job runs outside the checkout: from the release archive, from
# go install in a clone, and from another module. Run from the module's root.
set -euo pipefail
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
version=v9.8.7

# Each system and each processor once, since every pair takes a minute to build.
go run ./internal/dev/release -only "linux-$(go env GOARCH),darwin-arm64,windows-amd64,blender" -o "$work/dist" "$version"
cd "$work"
(cd dist && sha256sum --check --quiet SHA256SUMS && [[ $(wc -l <SHA256SUMS) == 7 ]])

echo "-- the extensions"
# Both tools are plain Python, so the bpy that holds each need not be loaded.
for tool in "${XDG_CACHE_HOME:-$HOME/.cache}"/taper/bpy-{oldest,newest}/bpy/*/scripts/addons_core/bl_pkg/cli/blender_ext.py; do
	for extension in dist/taper-blender-*.zip; do
		python3 "$tool" validate "$extension"
	done
done

echo "-- the archive"
name=taper-${version#v}-linux-$(go env GOARCH)
tar -xzf "dist/$name.tar.gz"
walk=$name/testdata/walk.glb
[[ $(env -i "$name/taper" version) == "taper $version" ]]
if ldd "$name/taper" 2>/dev/null; then
	echo "the binary is not static" && exit 1
fi
env -i "$name/taper" retime "$walk" --profile 1,25,1 --along pose -o archive.glb
if cmp --quiet "$walk" archive.glb; then
	echo "nothing was retimed" && exit 1
fi

echo "-- go install"
git clone --quiet "file://$root" clone
(cd clone && GOBIN=$work/bin go install ./cmd/taper)
bin/taper retime "$walk" --profile 1,25,1 --along pose -o installed.glb
cmp archive.glb installed.glb

echo "-- another module"
mkdir module
cd module
# The program is the README's own.
awk '/^```$/ { copying = 0 } copying; /^```go$/ { copying = 1 }' ../clone/README.md >main.go
go mod init example.com/retimer
go mod edit -replace github.com/taper/taper=../clone
go mod tidy
cp "../$walk" walk.glb
go run .
cmp ../archive.glb eased.glb
