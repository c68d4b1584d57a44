"""Reads `cargo metadata`, and fails if a dependency cannot be had under a permissive licence."""

import json
import re
import sys

PERMISSIVE = {
    "0BSD",
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "CC0-1.0",
    "ISC",
    "MIT",
    "MIT-0",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}


def is_permissive(expression: str) -> bool:
    """For an SPDX expression, in which AND binds more tightly than OR."""
    while group := re.search(r"\(([^()]*)\)", expression):
        expression = expression.replace(group[0], "MIT" if is_permissive(group[1]) else "none")
    choices = re.split(" OR |/", expression)
    return any(all(term.strip() in PERMISSIVE for term in choice.split(" AND ")) for choice in choices)


if __name__ == "__main__":
    packages = json.load(sys.stdin)["packages"]
    refused = [f"{own['name']} {own['version']}: {own['license']}" for own in packages if not is_permissive(own["license"] or "")]
    print(f"{len(packages) - len(refused)} of {len(packages)} crates have a permissive licence")
    sys.exit("\n".join(refused) or 0)
