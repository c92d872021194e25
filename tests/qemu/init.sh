#!/bin/busybox sh
# shellcheck shell=dash
# The guest's first process. Each step prints: @@ NAME STATUS OUTPUT, on one line.

/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t securityfs securityfs /sys/kernel/security

step() {
    name=$1
    shift
    output=$("$@" 2>/errors)
    echo "@@ $name $? $(echo "${output:-$(cat /errors)}" | tr -d '\n')"
}

card=0000:00:05.0
scan="/holescan scan $(cat /search) --device"

step devices /holescan devices --json
step scan sh -c "$scan pcie:$card --verify"
step replay sh -c "$scan pcie:$card --verify /band.cs16 $(cat /reading)"
step absent sh -c "$scan pcie:0000:00:06.0"
step foreign sh -c "$scan pcie:0000:00:00.0"
step unprivileged su user -c "$scan pcie:$card"

# Turns the card's memory decoding off behind the kernel's back.
printf '\000' | dd of=/sys/bus/pci/devices/$card/config bs=1 seek=4 conv=notrunc 2>/dev/null
step vanished sh -c "$scan pcie:$card"

echo integrity >/sys/kernel/security/lockdown
step lockdown sh -c "$scan pcie:$card"

poweroff -f
