package sheets

import (
	"regexp"
	"strings"
)

// unit is a size of some dimension. Dimensions are spelt as in "mass/time".
type unit struct {
	dimension string
	size      float64
}

var simpleUnits = func() map[string]unit {
	units := map[string]unit{}
	for names, u := range map[string]unit{
		"mm":                                   {"length", 1},
		"cm":                                   {"length", 10},
		"m metre metres meter meters metros":   {"length", 1000},
		`in inch inches pol polegadas "`:       {"length", 25.4},
		"ft":                                   {"length", 304.8},
		"g":                                    {"mass", 0.001},
		"kg kgs quilos":                        {"mass", 1},
		"t ton tons tonne tonnes toneladas mt": {"mass", 1000},
		"lb lbs":                               {"mass", 0.45359237},
		"s sec seg seconds segundos":           {"time", 1.0 / 60},
		"min mins minute minutes minutos":      {"time", 1},
		"h hr hrs hour hours hora horas":       {"time", 60},
		"d day days dia dias":                  {"time", 1440},
		"%":                                    {"percent", 1},
	} {
		for name := range strings.FieldsSeq(names) {
			units[name] = u
		}
	}
	return units
}()

// symbols are how units are written back.
var symbols = func() map[unit]string {
	symbols := map[unit]string{}
	for symbol := range strings.FieldsSeq("mm cm m in ft g kg t lb s min h d") {
		symbols[simpleUnits[symbol]] = symbol
	}
	return symbols
}()

var (
	per = regexp.MustCompile(`/|\bper\b|\bpor\b`)
	// Money and counts have no dimension: (R$/t) means the same as (per t).
	countable = regexp.MustCompile(`^(r?\$|us\$|€|£|usd|eur|brl|rotations?|rota[cç][oõ]es|rot|un|units?|unidades|pcs|rolls|rolos|bobinas)?$`)
)

func parseUnit(text string) (unit, bool) {
	simple := func(text string) (unit, bool) {
		text = strings.Trim(text, " .")
		if countable.MatchString(text) {
			return unit{"", 1}, true
		}
		u, ok := simpleUnits[text]
		return u, ok
	}
	parts := per.Split(strings.ToLower(text), 3)
	u, ok := simple(parts[0])
	if len(parts) == 2 && ok {
		below, ok := simple(parts[1])
		if !ok || below.dimension == "" {
			return u, ok
		}
		return unit{u.dimension + "/" + below.dimension, u.size / below.size}, true
	}
	return u, ok && len(parts) == 1
}

// label is a header, or the name of a setting, split from its unit.
type label struct {
	words    []string
	unit     unit
	unitText string // "" when none is named
	unknown  string // what stands in brackets like a unit, but is none that is known
}

var (
	bracketed = regexp.MustCompile(`^(.*?)\s*[(\[]\s*(?:in |em )?([^()\[\]]*?)\s*[)\]][\s:*]*$`)
	trailing  = regexp.MustCompile(`^(.+?)[\s,_]+(?:in |em )?((?:per |por )?[^\s_]+)$`)
)

func parseLabel(text string) label {
	text = strings.Join(strings.Fields(text), " ")
	for _, form := range []*regexp.Regexp{bracketed, trailing} {
		m := form.FindStringSubmatch(text)
		if m == nil {
			continue
		}
		if u, ok := parseUnit(m[2]); ok && (u.dimension != "" || form == bracketed) {
			return label{words: words(m[1]), unit: u, unitText: m[2]}
		}
		if form == bracketed && len(m[2]) <= 3 && !strings.ContainsAny(m[2], "0123456789") {
			return label{words: words(m[1]), unknown: m[2]}
		}
	}
	return label{words: words(text)}
}
