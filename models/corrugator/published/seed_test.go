package published

import "flag"

// Every run draws the same problems, unless -rapid.seed asks for others.
// They are few, as each is a MIP for every method; -rapid.checks asks for more.
func init() { _, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "20") }
