package convert

import (
	"regexp"
	"strings"
)

// needsGuard says that a spreadsheet would run a text as a formula. It looks past
// apostrophes, so that a text's own are not mistaken for the one that guards it.
func needsGuard(text string) bool {
	text = strings.TrimLeft(text, "'")
	return text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0
}

func guarded(text string) string {
	if needsGuard(text) {
		return "'" + text
	}
	return text
}

// textFormula is ="007", by which exports stop Excel from dropping zeros.
var textFormula = regexp.MustCompile(`^="((?:[^"]|"")*)"$`)

func unguarded(text string) string {
	if !needsGuard(text) {
		return text
	}
	if m := textFormula.FindStringSubmatch(text); m != nil {
		return strings.ReplaceAll(m[1], `""`, `"`)
	}
	return strings.TrimPrefix(text, "'")
}
