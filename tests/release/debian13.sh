#!/usr/bin/env bash
# The README's command, from the release archive, in a fresh Debian 13 root. That has a newer GNU
# Make, compiler, binutils and SQLite than Debian 12. It needs root, debootstrap, and a Debian
# mirror in this machine's apt configuration.
#
# With DEBIAN13_ROOT=FOLDER the root is made there and kept, and `debian13.sh prepare` does only
# that, so CI can download it while it does other work.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
PATH=$PATH:/usr/sbin

# The mounts end with the namespace.
# shellcheck disable=SC2016 # the inner shell expands these
in_root() {
    unshare --mount sh -ec '
        for folder in proc sys dev; do mount --rbind "/$folder" "$0/$folder"; done
        exec chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin sh -c "cd /root; $1"' "$root" "$1"
}

make_root() {
    local mirror proxy=''
    if ((EUID != 0)) || ! unshare --mount true; then skip 'it needs root, and a mount namespace of its own'; fi
    need_program debootstrap
    # shellcheck disable=SC2016 # apt expands it
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
    [[ $mirror ]] || skip 'apt knows no Debian mirror here'
    eval "$(apt-config shell proxy Acquire::http::Proxy)"

    mkdir -p "$root/etc/dpkg/dpkg.cfg.d" "$root/etc/apt/apt.conf.d"
    printf '%s\n' force-unsafe-io 'path-exclude /usr/share/doc/*' 'path-exclude /usr/share/locale/*' \
        'path-exclude /usr/share/man/man?/*.gz' >"$root/etc/dpkg/dpkg.cfg.d/quick"
    { apt-config dump | grep -E '^Acquire::(Check-|https?::)' || true; } >"$root/etc/apt/apt.conf.d/host"
    echo 'Acquire::Languages "none";' >>"$root/etc/apt/apt.conf.d/host"
    if ! http_proxy=${proxy:-${http_proxy:-}} unshare --mount debootstrap --variant=minbase --include=make \
        trixie "$root" "$mirror" >"$TEST_DIR/debootstrap" 2>&1; then
        ! grep -qE '^E: (Failed getting|Couldn.t download|No such script)' "$TEST_DIR/debootstrap" ||
            skip "debootstrap cannot fetch Debian 13: $(grep -m 1 '^E: ' "$TEST_DIR/debootstrap")"
        die "$(tail "$TEST_DIR/debootstrap")"
    fi
    cp /etc/hosts "$root/etc/hosts"
}

# Leaves the sources built in /root/pmkit. `make deps` must find all that the bare system lacks.
prepare() {
    root=${DEBIAN13_ROOT:-$TEST_DIR/root}
    [[ ! -e $root/prepared ]] || return 0
    make_root
    make -s -C "$ROOT" dist DIST_FOLDER="$root/root" >/dev/null
    in_root "tar -xf pmkit-*.tar.gz && mv pmkit-*/ pmkit &&
        make -s -j$(nproc) -C pmkit deps tools ARCH=native CFLAGS=-O1"
    touch "$root/prepared"
}

test_the_core_list_runs_with_its_cache_on_debian_13() {
    prepare
    local run='cd pmkit && make -j2 deps all ARCH=native ISA=core LAYOUTS=2 EFFORT=0.05 HELDOUT_MIXES=200 PATIENCE=2'
    local out=$root/root/pmkit/out/native
    assert_contains "$(<"$root/etc/os-release")" 'VERSION_ID="13"'
    # A busy machine fails the self-check, and with it the run, but only after writing all files.
    in_root "$run" || grep -q 'self-check failed' "$out/score.tsv"
    assert_contains "$(cells source "$out/score.tsv")" 'measured on'
    assert_equal "$(cells form "$out/mapping.tsv.gz" | sort)" "$(cells form "$out/forms.tsv" | sort)"
    assert_between "$(cells form "$out/forms.tsv" | wc -l)" 100 1000
    [[ -s $out/report.html ]]

    # shellcheck disable=SC2016 # the inner shell expands it
    in_root 'cd pmkit && PATH=build/bin:$PATH && pm-genexp --singletons out/native/forms.tsv |
        pm-emit --steady --layouts 2 out/native/forms.tsv | pm-run --cache out/cache.db --cached-only' >cached.tsv
    assert_equal "$(cells mix cached.tsv | sort)" "$(cells form "$out/forms.tsv" | sort)"
}

if [[ ${1:-} == prepare ]]; then
    # A root that was not finished is made again by the test, which then says why it failed.
    TEST_DIR=$(mktemp -d)
    (
        set -e
        prepare
    ) >/dev/null 2>&1
    [[ -e $DEBIAN13_ROOT/prepared ]] || rm -rf --one-file-system "$DEBIAN13_ROOT"
    rm -r "$TEST_DIR"
else
    run_tests
fi
