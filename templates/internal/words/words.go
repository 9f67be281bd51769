// Package words translates Millplan's finished English texts into Brazilian
// Portuguese. The planners and readers stay English: a text is recognised by
// the fmt format that made it, in the catalogue under pt.
package words

import (
	"maps"
	"regexp"
	"strings"
)

// Translator translates for one planner. It is safe for concurrent use, and a
// nil one leaves every text in English.
type Translator struct{ glossary map[string]string }

// Portuguese is a translator. The glossary maps the English names of one
// planner's sheets, columns, settings and rules, without their units, to
// Portuguese, and beats the catalogue's own terms.
func Portuguese(glossary map[string]string) *Translator {
	return &Translator{maps.Clone(glossary)}
}

// Sentence translates a message or a note. What is unknown stays English.
func (t *Translator) Sentence(text string) string {
	if t == nil {
		return text
	}
	return t.begin().sentence(text).text
}

// Term translates a sheet name, a header, a figure's name, a chart's title or a label.
func (t *Translator) Term(text string) string {
	if t == nil {
		return text
	}
	return t.begin().term(text).text
}

// A rendering is one way to translate a text. Of several, the one that knows
// most of the English wins, counting what its arguments' translations know: a
// short format that wraps a message must beat the message's own format.
type rendering struct {
	text  string
	known int // bytes of English
}

func (r rendering) or(other rendering) rendering {
	if other.known > r.known {
		return other
	}
	return r
}

// A search translates one text, and remembers its parts, which nested formats ask for again.
type search struct {
	glossary  map[string]string
	sentences map[string]rendering
}

func (t *Translator) begin() search { return search{t.glossary, map[string]rendering{}} }

// sentence finds the best way to cut a text at its sentence ends. Cutting at
// each won't do: a format may have several, and so may a name ("Cx. 12").
func (s search) sentence(text string) rendering {
	const longest = 16 // sentences in one format and its arguments; it bounds the work
	if r, ok := s.sentences[text]; ok {
		return r
	}
	starts := sentenceStarts(text)
	rest := make([]rendering, len(starts))
	for i := len(starts) - 2; i >= 0; i-- {
		rest[i].known = -1
		for j := min(i+longest, len(starts)-1); j > i; j-- {
			head := s.whole(text[starts[i] : starts[j]-1])
			if j < len(starts)-1 {
				head = rendering{head.text + " " + rest[j].text, head.known + rest[j].known}
			}
			rest[i] = rest[i].or(head)
		}
	}
	s.sentences[text] = rest[0]
	return rest[0]
}

// sentenceStarts ends with where one more sentence would start.
func sentenceStarts(text string) []int {
	starts := []int{0}
	for i := 1; i < len(text); i++ {
		if text[i] == ' ' && endsSentence(text[:i]) {
			starts = append(starts, i+1)
		}
	}
	return append(starts, len(text)+1)
}

func endsSentence(text string) bool {
	return strings.HasSuffix(text, ".") || strings.HasSuffix(text, "?")
}

// whole translates a text by a single entry.
func (s search) whole(text string) rendering {
	if r := s.exact(text); r.known > 0 {
		return r
	}
	if headline, ok := strings.CutSuffix(text, "."); ok {
		if r := s.exact(headline); r.known > 0 {
			return rendering{r.text + ".", r.known}
		}
	}
	return s.formatted(text, endsSentence(text)).or(s.account(text))
}

func (s search) exact(text string) rendering {
	if own := s.glossary[text]; own != "" {
		return rendering{own, len(text)}
	}
	if e := portuguese().exact[text]; e != nil {
		return rendering{e.portuguese, len(text)}
	}
	return rendering{text: text}
}

// formatted translates by the most specific format. A phrase such as "The stock
// of %s" is kept from a full sentence, which it would only half translate.
func (s search) formatted(text string, full bool) rendering {
	best := rendering{text: text}
	for _, e := range portuguese().formats {
		if full && e.phrase {
			continue
		}
		if args := e.match(text); args != nil {
			best = best.or(s.render(e, args))
		}
	}
	return best
}

// accountItem is one column in a table's account of itself: `B: "Size" as Width (mm); `.
var accountItem = regexp.MustCompile(`^([A-Z]{1,3}\d*(?:-[A-Z]{1,3})?: )((?:` + quoted + ` as )?[^;".]+)(; |\.$)`)

// account translates a list of columns, which no format can, as it has any length.
func (s search) account(text string) (r rendering) {
	for rest := text; rest != ""; {
		m := accountItem.FindStringSubmatch(rest)
		if m == nil {
			return rendering{text: text}
		}
		column := s.term(m[2])
		r, rest = rendering{r.text + m[1] + column.text + m[3], r.known + column.known}, rest[len(m[0]):]
	}
	return r
}

var (
	withUnit = regexp.MustCompile(`^(.+) \(([^()]+)\)$`)
	inSeries = regexp.MustCompile(`^(.+)( \d+)$`)
)

func (s search) term(text string) rendering {
	if r := s.exact(text); r.known > 0 {
		return r
	}
	if m := withUnit.FindStringSubmatch(text); m != nil {
		if name := s.term(m[1]); name.known > 0 {
			return rendering{name.text + " (" + unitWords.Replace(m[2]) + ")", name.known}
		}
	}
	if m := inSeries.FindStringSubmatch(text); m != nil {
		if name := s.exact(m[1]); name.known > 0 {
			return rendering{name.text + m[2], name.known}
		}
	}
	if r := s.formatted(text, false); r.known > 0 || !strings.Contains(text, ", ") {
		return r
	}
	return s.list(text)
}

// unitWords translates what stands in a header's brackets. Orders marks a column carried over from them.
var unitWords = strings.NewReplacer("per ", "por ", "rotations", "rotações", "Orders", "Pedidos")

func (s search) list(text string) rendering {
	items, known := strings.Split(text, ", "), 0
	for i, item := range items {
		r := s.term(item)
		items[i], known = r.text, known+r.known
	}
	return rendering{strings.Join(items, ", "), known}
}

// placeholder is {1} or {1:term}, with the unit that may follow it.
var placeholder = regexp.MustCompile(`\{(\d+)(?::(\w+))?\}(?: (` + units + `)\b)?`)

func (s search) render(e *entry, args map[int]argument) rendering {
	known := e.literal
	text := placeholder.ReplaceAllStringFunc(e.portuguese, func(found string) string {
		m := placeholder.FindStringSubmatch(found)
		arg := args[atoi(m[1])]
		r := s.filter(m[2], arg.text)
		known += r.known
		switch {
		case m[3] == "":
			return r.text
		case arg.unit == "": // a word that only starts like a unit
			return r.text + " " + m[3]
		}
		return r.text + " " + arg.unit
	})
	return rendering{text, known}
}

// lastNumber is a number that ends a text, with or without a unit: "Kraft 12.5 mm".
var lastNumber = regexp.MustCompile(`((?:^| )-?\d+)\.(\d+(?: ` + anyUnit + `)?)$`)

func (s search) filter(name, text string) rendering {
	switch name {
	case "term":
		return s.term(text)
	case "sentence":
		return s.sentence(text)
	case "number":
		text = lastNumber.ReplaceAllString(text, "$1,$2")
	case "and":
		text = strings.ReplaceAll(text, " and ", " e ")
	case "or":
		text = strings.ReplaceAll(text, " or ", " ou ")
	}
	return rendering{text: text}
}
