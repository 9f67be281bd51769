package published

import "flag"

// Every run draws the same problems, unless -rapid.seed asks for others.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "40") // each is solved six ways
}
