package convert

import "flag"

// Every run draws the same pages, unless -rapid.seed asks for others.
func init() { _ = flag.Set("rapid.seed", "1") }
