package published

import "flag"

// Every run draws the same few problems, unless -rapid.seed or -rapid.checks asks for others.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "10")
}
