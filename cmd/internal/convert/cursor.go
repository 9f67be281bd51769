package convert

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// cursor walks through a text and keeps count of its lines.
type cursor struct {
	rest string
	line int
}

func open(data []byte) (*cursor, error) {
	text, err := decode(data)
	return &cursor{rest: text, line: 1}, err
}

func lineBreaks(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}

// take moves on by n bytes, which must not part a CR from its LF.
func (c *cursor) take(n int) string {
	taken := c.rest[:n]
	c.rest, c.line = c.rest[n:], c.line+lineBreaks(taken)
	return taken
}

// until takes all that comes before a stop, or before the end.
func (c *cursor) until(stop func(rune) bool) string {
	if n := strings.IndexFunc(c.rest, stop); n >= 0 {
		return c.take(n)
	}
	return c.take(len(c.rest))
}

func isBreak(r rune) bool { return r == '\r' || r == '\n' }

func (c *cursor) restOfLine() string { return c.until(isBreak) }

// skip takes a prefix, if it is there.
func (c *cursor) skip(prefix string) bool {
	found := strings.HasPrefix(c.rest, prefix)
	if found {
		c.take(len(prefix))
	}
	return found
}

func (c *cursor) skipBreak() bool { return c.skip("\r\n") || c.skip("\n") || c.skip("\r") }

func (c *cursor) skipSpace() { c.until(func(r rune) bool { return !unicode.IsSpace(r) }) }

// word is "" at the end of the text.
func (c *cursor) word() string {
	c.skipSpace()
	return c.until(unicode.IsSpace)
}

// number takes decimals only, where ParseFloat also takes NaN, Inf and hexadecimals.
func number(word string) (float64, bool) {
	n, err := strconv.ParseFloat(word, 64)
	return n, err == nil && !math.IsNaN(n) && !math.IsInf(n, 0) && !strings.ContainsAny(word, "xX_")
}

// count is a whole number from 1 up.
func count(word string) (int, bool) {
	n, err := strconv.Atoi(word)
	return n, err == nil && n > 0
}
