#!/usr/bin/env bash
# Installs from the release archive and from a clone, removes the sources, and runs the main job as
# an ordinary user, with spaces in every path. Each test is a full build, so only CI runs these.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

as_user() {
    local drop=()
    ((EUID != 0)) || drop=(setpriv --reuid=65534 --regid=65534 --clear-groups)
    "${drop[@]}" env -i HOME="$PWD" PATH=/usr/bin:/bin "$@"
}

# install_and_run SOURCE_FOLDER MAKE_ARGUMENT...
install_and_run() {
    local prefix="$PWD/my prefix" source=$1
    shift
    mkdir 'my work'
    chmod a+rx "$TEST_DIR"
    ((EUID != 0)) || chown -R 65534:65534 .
    as_user make -s -j"$(nproc)" -C "$source" install prefix="$prefix" "$@"
    rm -rf "$source"

    cd 'my work'
    "$prefix/bin/pm-forms" --core --features host "$prefix/share/pmkit/isa/$(uname -m).tsv" |
        awk 'NR % 40 == 1 && ++rows <= 7' >few.tsv
    as_user make -f "$prefix/share/pmkit/pipeline.mk" ARCH=native ISA=few.tsv PATIENCE=1
    assert_equal "$(cells form out/native/mapping.tsv.gz | sort)" "$(cells form few.tsv | sort)"
    assert_contains "$(cells source out/native/score.tsv)" measured
    [[ -s out/native/report.html ]]
}

test_from_the_release_archive() {
    local archive
    archive=$(make -s -C "$ROOT" dist)
    mv "$ROOT/$archive" .
    tar -xzf "$archive"
    mv "${archive%.tar.gz}" 'my source'
    install_and_run 'my source'
}

# The repository is made afresh, so that it holds the files as they are, committed or not.
test_from_a_clone() {
    need_program git
    local git=(git -c user.name=test -c user.email=test@localhost --git-dir=origin --work-tree="$ROOT")
    git init -q --bare origin
    "${git[@]}" add -A
    "${git[@]}" commit -qm 'All files'
    git clone -q "file://$PWD/origin" 'my clone'
    install_and_run 'my clone' CFLAGS=-O0
}

run_tests
