# shellcheck shell=bash
# Release 0.1.0, for benchmarks that run side by side with it.

RELEASE_COMMIT=5f6e605

# Prints the folder of the release, which is built on first use; its tools are in build/bin there.
# Fails with a message in a source tree without the project's history.
release_folder() {
    local folder=$BUILD/release-0.1.0 top
    top=$(dirname "${BASH_SOURCE[0]}")/../..
    if [[ ! -e $folder/built ]]; then
        git -C "$top" cat-file -e "$RELEASE_COMMIT" 2>/dev/null ||
            { echo "release 0.1.0 cannot be built without the project's Git history" >&2; return 1; }
        rm -rf "$folder"
        mkdir -p "$folder"
        git -C "$top" archive "$RELEASE_COMMIT" | tar -x -C "$folder"
        make -s -j"$(nproc)" -C "$folder" BUILD=build tools >/dev/null 2>"$folder/errors" ||
            { cat "$folder/errors" >&2; return 1; }
        touch "$folder/built"
    fi
    echo "$folder"
}
