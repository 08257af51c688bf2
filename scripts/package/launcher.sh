#!/bin/sh
# Starts dptap with the Node in this folder. Link to this file to put dptap on your path; a copy does not work.
launcher=$0
if [ -L "$launcher" ]; then
  # -p finds readlink whatever PATH holds.
  launcher=$(command -p readlink -f -- "$launcher") || exit 2
fi
case $launcher in
  /*) folder=${launcher%/*} ;;
  *) folder=./$launcher && folder=${folder%/*} ;;
esac
if [ ! -f "$folder/node/node" ]; then
  echo "dptap: $folder/node/node is missing; keep this file in its unpacked folder, and link to it with ln -s" >&2
  exit 2
fi
exec "$folder/node/node" "$folder/dist/cli/main.js" "$@"
