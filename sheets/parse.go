package sheets

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"
)

var (
	errNotANumber = errors.New("not a number")
	errAmbiguous  = errors.New("ambiguous")

	numeral = regexp.MustCompile(`^(?:R\$|US\$|[$€£])?\s*([-+−]?)\s*(?:R\$|[$€£])?\s*(\d(?:[\d.,' ]*\d)?[.,]?|[.,]\d+)([eE][-+]?\d{1,2})?\s*(.*)$`)
	clock   = regexp.MustCompile(`^(\d{1,5})(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?min)?$`)
	spaces  = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")
)

// readings are what some digits mean with a decimal point and with a decimal comma.
type readings struct {
	value [2]float64
	valid [2]bool
}

// Decimal marks, as an index into readings.
const (
	decimalPoint = iota
	decimalComma
	decimalUnknown
)

var grouped = [2]*regexp.Regexp{
	regexp.MustCompile(`^(\d*|[1-9]\d{0,2}(,\d{3})+|[1-9]\d{0,2}([' ]\d{3})+)(\.\d*)?$`),
	regexp.MustCompile(`^(\d*|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}([' ]\d{3})+)(,\d*)?$`),
}

var bare = [2]*strings.Replacer{strings.NewReplacer(",", "", "'", "", " ", ""), strings.NewReplacer(".", "", "'", "", " ", "", ",", ".")}

// splitNumber reads a number typed as text, and returns what follows it.
func splitNumber(text string) (r readings, rest string) {
	m := numeral.FindStringSubmatch(spaces.Replace(width.Narrow.String(text)))
	if m == nil {
		return r, ""
	}
	for mark := range r.value {
		n, err := strconv.ParseFloat(bare[mark].Replace(m[2])+m[3], 64)
		if m[1] != "" && m[1] != "+" {
			n = -n
		}
		r.value[mark], r.valid[mark] = n, err == nil && grouped[mark].MatchString(m[2])
	}
	return r, m[4]
}

// proves is the decimal mark that only one reading allows.
func (r readings) proves() int {
	switch {
	case r.valid[decimalPoint] == r.valid[decimalComma]:
		return decimalUnknown
	case r.valid[decimalPoint]:
		return decimalPoint
	}
	return decimalComma
}

// settle picks the reading. It asks for the decimal mark only when they differ.
func (r readings) settle(mark func() int) (float64, error) {
	switch {
	case r.proves() != decimalUnknown:
		return r.value[r.proves()], nil
	case !r.valid[0]:
		return 0, errNotANumber
	case r.value[0] == r.value[1]:
		return r.value[0], nil
	case mark() == decimalUnknown:
		return 0, errAmbiguous
	}
	return r.value[mark()], nil
}

// parseClock reads 0:45, 1:30:15 or 1h30 as minutes.
func parseClock(text string) (minutes float64, ok bool) {
	m := clock.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	return float64(atoi(m[1])*60+atoi(m[2])) + float64(atoi(m[3]))/60, true
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits) // callers have matched digits or nothing
	return n
}

func parseISO(text string) (time.Time, bool) {
	text = strings.NewReplacer("T", " ", "/", "-", "Z", "").Replace(text)
	for _, layout := range []string{"2006-1-2", "2006-1-2 15:04", "2006-1-2 15:04:05"} {
		if t, err := time.Parse(layout, text); err == nil {
			return t, true
		}
	}
	return time.Time{}, false
}

var portugueseMonth = regexp.MustCompile(`(?i)(?: de)?([ /-])(jan|fev|mar|abr|mai|jun|jul|ago|set|out|nov|dez)\pL*\.?(?: de)?([ /-])`)

// inEnglish rewrites the month of "15 de março de 2027" or "15/fev/27".
func inEnglish(date string) string {
	m := portugueseMonth.FindStringSubmatch(date)
	if m == nil {
		return date
	}
	month := time.Month(1 + strings.Index("jan fev mar abr mai jun jul ago set out nov dez", strings.ToLower(m[2]))/4)
	return strings.Replace(date, m[0], m[1]+month.String()[:3]+m[3], 1)
}

var numericDate = regexp.MustCompile(`^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d{2})((?: \d{1,2}:\d{2}(?::\d{2})?)?)$`)

// dateReadings are the serials that a text means with the day first and with the month first.
func dateReadings(text string) (r readings) {
	if len(text) < 6 || len(text) > 40 || !strings.ContainsAny(text, "0123456789") {
		return r
	}
	if t, ok := parseISO(text); ok {
		return readings{[2]float64{serial(t), serial(t)}, [2]bool{true, true}}
	}
	for _, layout := range []string{"2 Jan 2006", "2-Jan-2006", "2-Jan-06", "2 January 2006", "Jan 2, 2006", "January 2, 2006", "2/Jan/2006", "2/Jan/06"} {
		if t, err := time.Parse(layout, inEnglish(text)); err == nil {
			return readings{[2]float64{serial(t), serial(t)}, [2]bool{true, true}}
		}
	}
	m := numericDate.FindStringSubmatch(text)
	if m == nil {
		return r
	}
	if len(m[3]) == 2 {
		m[3] = "20" + m[3]
	}
	for order := range r.value {
		t, ok := parseISO(m[3] + "-" + m[2-order] + "-" + m[1+order] + m[4])
		r.value[order], r.valid[order] = serial(t), ok
	}
	return r
}
