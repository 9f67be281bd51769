package words

import (
	"embed"
	"io/fs"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// The catalogue has an English format on one line, as the Go source has it, and
// its Portuguese on the next. There, an argument is written as
//
//	{1}           as it is, but for a number's decimal comma
//	{1:term}      through Term
//	{1:sentence}  through Sentence
//	{1:number}    a text that ends in a number, or in a number and its unit
//	{1:and}       names joined by "and"; likewise {1:or}
//
// A unit that follows a number in English must follow it in Portuguese too.
// From the line "# composed" on, a file has texts that are built from pieces,
// so that the tests don't look for them in the source.
//
//go:embed pt/*.txt
var files embed.FS

type catalogue struct {
	all     []*entry
	exact   map[string]*entry // those without arguments
	formats []*entry
}

var portuguese = sync.OnceValue(func() *catalogue {
	c := &catalogue{exact: map[string]*entry{}}
	names, _ := fs.Glob(files, "pt/*.txt") // embedded, so neither can fail
	for _, name := range names {
		content, _ := files.ReadFile(name)
		c.read(string(content))
	}
	return c
})

func (c *catalogue) read(content string) {
	english, composed := "", false
	for line := range strings.Lines(content) {
		switch line = strings.TrimSpace(line); {
		case strings.HasPrefix(line, "#"):
			composed = composed || line == "# composed"
		case english == "":
			english = line
		default:
			c.add(&entry{english: english, portuguese: line, composed: composed})
			english = ""
		}
	}
}

func (c *catalogue) add(e *entry) {
	c.all = append(c.all, e)
	if e.parse(); len(e.slots) == 0 {
		c.exact[strings.ReplaceAll(e.english, "%%", "%")] = e
	} else {
		c.formats = append(c.formats, e)
	}
}

type entry struct {
	english, portuguese string
	composed            bool

	slots   []slot
	literal int    // how many bytes of a matching text are the format's own
	clue    string // its longest literal piece, which is cheaper to look for than the pattern
	phrase  bool   // it is not a full sentence
	pattern func() *regexp.Regexp
}

// A slot is a verb of a format.
type slot struct {
	index int // of its argument, from 1
	verb  byte
	unit  string // the literal unit after it, for which a text may have another
}

const (
	units   = `mm|kg|t|min|h`
	anyUnit = `[\pL"]+`
	numeral = `[-+]?(?:\d+(?:\.\d+)?(?:e[-+]\d+)?|Inf)|NaN`
	quoted  = `"(?:[^"\\]|\\.)*"`
)

var (
	verb     = regexp.MustCompile(`%(?:\[(\d+)\])?[\d.]*([sqvdfg%])`)
	unitNext = regexp.MustCompile(`^ (` + units + `)\b`)
	isNumber = regexp.MustCompile(`^(?:` + numeral + `)$`)
)

// parse prepares the pattern, which is compiled only when a text has its clue.
func (e *entry) parse() {
	pattern, at, index := "", 0, 0
	for _, m := range verb.FindAllStringSubmatchIndex(e.english, -1) {
		pattern += e.piece(e.english[at:m[0]])
		if at = m[1]; e.english[m[4]] == '%' {
			pattern += e.piece("%")
			continue
		}
		if index++; m[2] >= 0 {
			index = atoi(e.english[m[2]:m[3]])
		}
		s := slot{index: index, verb: e.english[m[4]]}
		// A bare "%g min" keeps its unit, or it would match any number and word.
		if u := unitNext.FindStringSubmatch(e.english[at:]); u != nil && s.numeric() && e.english[m[0]:at]+u[0] != e.english {
			s.unit, at, e.literal = u[1], at+len(u[0]), e.literal+1
		}
		e.slots, pattern = append(e.slots, s), pattern+s.pattern()
	}
	pattern += e.piece(e.english[at:])
	e.phrase = !endsSentence(e.english) && !strings.HasSuffix(e.portuguese, ":sentence}")
	e.pattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)^` + pattern + `$`) })
}

func (e *entry) piece(text string) string {
	if e.literal += len(text); len(text) > len(e.clue) {
		e.clue = text
	}
	return regexp.QuoteMeta(text)
}

func (s slot) numeric() bool { return s.verb != 's' && s.verb != 'q' }

// pattern has two groups: the argument and its unit.
func (s slot) pattern() string {
	switch {
	case s.unit != "":
		return `(` + numeral + `) (` + anyUnit + `)`
	case s.verb == 'q':
		return `(` + quoted + `)()`
	case s.verb == 's' || s.verb == 'v':
		return `(.*?)()`
	}
	return `(` + numeral + `)()`
}

type argument struct{ text, unit string }

// match gives the arguments with which the format made a text, or nil.
func (e *entry) match(text string) map[int]argument {
	if !strings.Contains(text, e.clue) {
		return nil
	}
	m := e.pattern().FindStringSubmatch(text)
	if m == nil {
		return nil
	}
	args := map[int]argument{}
	for i, s := range e.slots {
		arg := argument{m[2*i+1], m[2*i+2]}
		if s.numeric() && isNumber.MatchString(arg.text) {
			arg.text = strings.Replace(arg.text, ".", ",", 1)
		}
		args[s.index] = arg
	}
	return args
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits) // the patterns let only digits through
	return n
}
