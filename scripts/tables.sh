#!/bin/sh
# Regenerates the files of the given groups in tables/commands.txt:  tables.sh BINARY GROUP...
set -euf
binary=$1
shift
grep -v '^#' tables/commands.txt | while read -r group file arguments; do
    case " $* " in *" $group "*)
        # shellcheck disable=SC2086
        "$binary" $arguments --output "tables/$file"
        echo "wrote tables/$file"
    esac
done
