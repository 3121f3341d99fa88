# shellcheck shell=bash
# Fetches Debian's packages into a folder, and leaves the system's own package lists as they are.

# debian_apt FOLDER ARCHITECTURE ARGUMENT...: runs apt-get as if on a bare Debian 12 of that architecture.
debian_apt() {
    local state=$1/apt keys=/usr/share/keyrings/debian-archive-keyring.gpg
    local options=(-qq -o APT::Sandbox::User="$(id -un)" -o APT::Architecture="$2" -o APT::Architectures="$2"
        -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state"
        -o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=-)
    if [ ! -e "$state/status" ]; then
        mkdir -p "$state/lists/partial" "$state/archives/partial"
        printf "%s [signed-by=$keys] http://deb.debian.org/debian bookworm main\n" deb deb-src >"$state/sources.list"
        apt-get "${options[@]}" update --error-on=any
        touch "$state/status"
    fi
    apt-get "${options[@]}" "${@:3}"
}
