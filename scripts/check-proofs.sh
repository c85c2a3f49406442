#!/bin/sh
# Builds the Coq development in target/proofs, with warnings as errors, and fails if a theorem of Theorems.v rests on
# an axiom or an unfinished proof. proofs/_CoqProject lists the files, each after those that it needs.
set -eu
cd "$(dirname "$0")/.."

rm -rf target/proofs
mkdir -p target/proofs
cp proofs/*.v proofs/_CoqProject target/proofs
cd target/proofs

compile() { timeout 300 coqc -q -w +default -Q . Brack "$1"; }
fail() { echo "check-proofs: $1" >&2; exit 1; }

for file in *.v; do
    grep -qx "$file" _CoqProject || fail "proofs/_CoqProject does not list $file"
done
! grep -nwE 'Admitted|admit|Axiom|Axioms|Parameter|Parameters|Conjecture' ./*.v || fail "these lines assume something"
! grep -nE '^.{121}' ./*.v || fail "these lines are longer than 120 characters"

grep '\.v$' _CoqProject | while read -r file; do
    echo "coqc $file"
    compile "$file"
done

sed -n 's/^Theorem \([a-z_]*\) .*/\1/p' Theorems.v > theorems
[ -s theorems ] || fail "Theorems.v states no theorem"
while read -r theorem; do
    echo "From Brack Require Import Theorems. Print Assumptions $theorem." > Assumptions.v
    assumptions=$(compile Assumptions.v)
    [ "$assumptions" = "Closed under the global context" ] || fail "$theorem rests on $assumptions"
    echo "$theorem: $assumptions"
done < theorems
