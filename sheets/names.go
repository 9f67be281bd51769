package sheets

import (
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/xrash/smetrics"
	"golang.org/x/text/unicode/norm"
)

// words splits a name, ignoring case, accents, punctuation and a plural's s.
func words(name string) []string {
	var list []string
	var word []rune
	end := func() {
		if n := len(word); n > 3 && word[n-1] == 's' && word[n-2] != 's' {
			word = word[:n-1]
		}
		if len(word) > 0 {
			list, word = append(list, string(word)), word[:0]
		}
	}
	var last rune
	for _, r := range norm.NFD.String(name) {
		switch {
		case unicode.Is(unicode.Mn, r):
			continue
		case !unicode.IsLetter(r) && !unicode.IsDigit(r) || r == 'º' || r == 'ª':
			end()
		default:
			if unicode.IsDigit(r) != unicode.IsDigit(last) || unicode.IsUpper(r) && unicode.IsLower(last) {
				end()
			}
			word = append(word, unicode.ToLower(r))
		}
		last = r
	}
	end()
	return slices.DeleteFunc(list, func(w string) bool { return len(list) > 1 && slices.Contains(joiners, w) })
}

var joiners = []string{"de", "da", "do", "das", "dos", "of", "the"}

func squash(name string) string { return strings.Join(words(name), "") }

// SameName compares names as sheets and columns are compared.
func SameName(a, b string) bool { return squash(a) == squash(b) }

// How well a name matches. Between two matches inside a longer name, the one
// that covers more of it is the better.
const (
	noMatch      = 0
	insideMatch  = 100
	synonymMatch = 300
	exactMatch   = 400
)

// asides are words that make a longer name mean something else: Order date is not Order.
var asides = words("date data notes obs observações comments comentário description descrição status old antigo backup " +
	"copy cópia history histórico archive total plan plano cost custo price preço width largura length comprimento")

// matchNames takes the first Portuguese name as no less exact than the English one.
func matchNames(found []string, name string, synonyms, portuguese []string) int {
	if len(portuguese) == 0 {
		return match(found, name, synonyms)
	}
	return max(match(found, name, synonyms), match(found, portuguese[0], portuguese[1:]))
}

func match(found []string, name string, synonyms []string) int {
	best, squashed := noMatch, strings.Join(found, "")
	for i := -1; i < len(synonyms); i++ {
		wanted, score := name, exactMatch
		if i >= 0 {
			wanted, score = synonyms[i], synonymMatch
		}
		parts := knownWords(wanted)
		if squashed == strings.Join(parts, "") {
			return score
		}
		for from := 0; from+len(parts) <= len(found); from++ {
			if slices.Equal(found[from:from+len(parts)], parts) && len(found) <= len(parts)+4 &&
				!slices.ContainsFunc(found, func(w string) bool { return slices.Contains(asides, w) && !slices.Contains(parts, w) }) {
				best = max(best, insideMatch+100*len(parts)/len(found))
			}
		}
	}
	return best
}

func distance(a, b string) int { return smetrics.WagnerFischer(a, b, 1, 1, 1) }

// misspells reports whether a name is a slip of the fingers away from another.
func misspells(found, wanted string) bool {
	a, b := squash(found), squash(wanted)
	if a == b || len(b) < 5 || len(a) > len(b)+2 {
		return false
	}
	sorted := func(s string) []byte { letters := []byte(s); slices.Sort(letters); return letters }
	d := distance(a, b)
	return d == 1 || d == 2 && (len(b) >= 9 || slices.Equal(sorted(a), sorted(b)))
}

// Nearest is the known name that is most like an unknown one, or "" when none is close.
func Nearest(unknown string, known []string) string {
	best, least := "", utf8.RuneCountInString(squash(unknown))/2+1
	for _, name := range known {
		if d := distance(squash(unknown), squash(name)); d < least {
			best, least = name, d
		}
	}
	return best
}

var wordCache sync.Map

// knownWords is words for the declared names, which are split again and again.
func knownWords(name string) []string {
	if cached, ok := wordCache.Load(name); ok {
		return cached.([]string)
	}
	list := words(name)
	wordCache.Store(name, list)
	return list
}
