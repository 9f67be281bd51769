package convert

import (
	"regexp"
	"strings"
)

const (
	// candidates are in the order that settles a tie: the rarest in ordinary text first.
	candidates  = "\t;,"
	sampleLines = 1_000
)

var (
	sepLine      = regexp.MustCompile(`^(?i:sep)=([^"\w\r\n])[,;\t ]*(?:\r\n|\r|\n|$)`)
	decimalComma = regexp.MustCompile(`^[^\d,]{0,4}\d[\d. ]*,\d+[^\d,]{0,4}$`)
	bareDecimal  = regexp.MustCompile(`^ *[-+]?\d[\d.]*,\d+ *%? *$`)
)

// takeSeparator obeys and drops Excel's sep= line, or else looks at the rows.
func takeSeparator(c *cursor, tsv bool) rune {
	if m := sepLine.FindStringSubmatch(c.rest); m != nil {
		c.take(len(m[0]))
		return []rune(m[1])[0]
	}
	lines := sample(*c)
	best, most := ',', 0
	for _, candidate := range candidates {
		score := 0
		for _, line := range lines {
			score += evidence(line, string(candidate))
		}
		if score > most {
			best, most = candidate, score
		}
		// Only a header that is parted otherwise overrules the extension.
		if tsv && candidate == '\t' && (score > 0 || len(lines) == 0 || !strings.ContainsAny(lines[0], candidates)) {
			return '\t'
		}
	}
	if oneColumn(lines) {
		return ';'
	}
	return best
}

// sample is the first lines that are not blank, with each quoted cell cut down to a letter.
func sample(c cursor) (lines []string) {
	for c.rest != "" && len(lines) < sampleLines {
		var line strings.Builder
		for {
			if _, ok := c.quoted(); ok {
				line.WriteByte('q')
			}
			line.WriteString(c.until(func(r rune) bool { return isBreak(r) || strings.ContainsRune(candidates, r) }))
			if c.rest == "" || c.skipBreak() {
				break
			}
			line.WriteString(c.take(1))
		}
		if strings.Trim(line.String(), " ") != "" {
			lines = append(lines, line.String())
		}
	}
	return lines
}

// evidence is how much a line speaks for a separator. Punctuation, which a
// space follows, and decimal commas between other separators say little.
func evidence(line, separator string) int {
	const weak, strong = 1, 4
	if !strings.Contains(line, separator) {
		return 0
	}
	for part := range strings.FieldsFuncSeq(line, func(r rune) bool { return separator == "," && (r == ';' || r == '\t') }) {
		if part != line && decimalComma.MatchString(part) {
			continue
		}
		if strings.Count(part, separator) > strings.Count(part, separator+" ") {
			return strong
		}
	}
	return weak
}

// oneColumn recognises a lone header over numbers with decimal commas.
func oneColumn(lines []string) bool {
	for i, line := range lines {
		if strings.ContainsAny(line, ";\t") || strings.Contains(line, ",") && (i == 0 || !bareDecimal.MatchString(line)) {
			return false
		}
	}
	return true
}
