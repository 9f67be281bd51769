package words

import (
	"fmt"
	"maps"
	"strings"
	"sync"
	"testing"
)

var glossary = map[string]string{"Run": "Duração", "Gloss": "Brilho"}

func TestSentence(t *testing.T) {
	for _, c := range [][2]string{
		{"", ""},
		{"The stock of it is odd. So is this.", "The stock of it is odd. So is this."},
		{"Who knows? The mill is full. Not I.", "Who knows? O laminador está lotado. Not I."},
		{"Coil Width 1.5 is used twice.", "A bobina Width 1.5 é usada duas vezes."},
		{"Coil Cx. {1}\n2 is used twice.", "A bobina Cx. {1}\n2 é usada duas vezes."},
		{"Coil  is used twice.", "A bobina  é usada duas vezes."},
		{"This pattern is 1.5 cm too wide for M1.", "Este padrão excede em 1,5 cm a largura de M1."},
		{"The width of mold 1.5 is -2.5. Enter more than zero.", "A largura do molde 1.5 é -2,5. Informe mais que zero."},
		{`Gloss is "a \"b\". c". Enter yes or no.`, `Brilho é "a \"b\". c". Informe sim ou não.`},
		{"In your own plan: A and B run together, but share a mold.", "No seu plano: A e B rodam juntos, mas usam o mesmo molde."},
		{"A is never followed by B. No plan can meet this.", "A nunca é seguido por B. Nenhum plano consegue atender a isso."},
		{"Order 7 is 20 kg short. There is no coil of steel A or B.", "Faltam 20 kg no pedido 7. Não há bobina do aço A ou B."},
		{"3 rolls of K 12.5 cm are missing in period 2.", "Faltam 3 bobinas de K 12,5 cm no período 2."},
		{"X is not in Molds. Did you mean Y?", "X não está em Moldes. Você quis dizer Y?"},
		{"Planning failed. None is known.", "O planejamento falhou. Não é conhecido."},
		{`2 rows. A: Order; B: "Larg. a; b" as Width (mm).`, `2 linhas. A: Pedido; B: "Larg. a; b" como Largura (mm).`},
		{"saves 1.5 (3 %) on your own plan's 50", "economiza 1,5 (3 %) sobre os 50 do seu plano"},
	} {
		if got := Portuguese(glossary).Sentence(c[0]); got != c[1] {
			t.Errorf("%q\n got %q\nwant %q", c[0], got, c[1])
		}
	}
}

func TestTerm(t *testing.T) {
	for english, want := range map[string]string{
		"Plan Summary":                "Plano Resumo",
		"Run (min)":                   "Duração (min)",
		"Price (per t)":               "Preço (por t)",
		"Speed (rotations/h)":         "Velocidade (rotações/h)",
		"Quantity 2 (t)":              "Quantidade 2 (t)",
		"Layer 3, Width (cm), Gloss":  "Camada 3, Largura (cm), Brilho",
		"Lowest stock of Width (kg)":  "Menor estoque de Width (kg)",
		"Forbid change, or Repeats":   "Proibir troca, ou Repete",
		"12.5 min":                    "12,5 min",
		"12.5 Kraft":                  "12.5 Kraft",
		"Something, unknown 2 (as t)": "Something, unknown 2 (as t)",
	} {
		if got := Portuguese(glossary).Term(english); got != want {
			t.Errorf("%q is %q, want %q", english, got, want)
		}
	}
}

func TestNilIsEnglish(t *testing.T) {
	var english *Translator
	if english.Term("Width") != "Width" || english.Sentence("The mill is full.") != "The mill is full." {
		t.Error("a nil translator changed a text")
	}
}

func TestConcurrentUse(t *testing.T) {
	var group sync.WaitGroup
	translator := Portuguese(glossary)
	for range 4 {
		group.Go(func() {
			for _, e := range portuguese().formats {
				translator.Sentence(sample(e))
			}
		})
	}
	group.Wait()
}

func TestEntriesAreWellFormed(t *testing.T) {
	seen := map[string]bool{}
	for _, e := range portuguese().all {
		has, uses := map[int]string{}, map[int]string{}
		for _, s := range e.slots {
			has[s.index] = s.unit
		}
		for _, m := range placeholder.FindAllStringSubmatch(e.portuguese, -1) {
			if uses[atoi(m[1])] = ""; has[atoi(m[1])] != "" {
				uses[atoi(m[1])] = m[3]
			}
			if !strings.Contains("||term|sentence|number|and|or|", "|"+m[2]+"|") {
				t.Errorf("%q: there is no filter %s", e.english, m[2])
			}
		}
		if !maps.Equal(has, uses) || e.portuguese == "" {
			t.Errorf("%q has the arguments and units %v, and %q has %v", e.english, has, e.portuguese, uses)
		}
		if seen[e.english] {
			t.Errorf("%q is listed twice", e.english)
		}
		seen[e.english] = true
	}
}

func TestResultSheetsHaveShortNames(t *testing.T) {
	for _, e := range portuguese().exact {
		if strings.HasPrefix(e.english, "Plan ") && strings.Count(e.english, " ") == 1 && len([]rune(e.portuguese)) > 22 {
			t.Errorf("%q leaves no room for a suffix in a sheet's name", e.portuguese)
		}
	}
}

// sample is a text that the entry's format could have made.
func sample(e *entry) string {
	var args []any
	for _, s := range e.slots {
		if s.index > len(args) {
			name, n := fmt.Sprint("Zq", s.index), float64(s.index)+0.5
			args = append(args, map[byte]any{'s': name, 'q': name, 'd': s.index + 1, 'f': n, 'g': n, 'v': n}[s.verb])
		}
	}
	return fmt.Sprintf(e.english, args...)
}

func TestSamplesTranslateByTheirOwnEntry(t *testing.T) {
	translator := Portuguese(nil)
	for _, e := range portuguese().all {
		text, want := e.english, e.portuguese
		if len(e.slots) > 0 {
			text = sample(e)
			want = translator.begin().render(e, e.match(text)).text
		}
		if got := translator.Sentence(text); got != want {
			t.Errorf("%q\n got %q\nwant %q", text, got, want)
		}
	}
}

func BenchmarkThousandMessages(b *testing.B) {
	translator, formats := Portuguese(glossary), portuguese().formats
	for b.Loop() {
		for i := range 1000 {
			translator.Sentence("In your own plan: " + sample(formats[i%len(formats)]) + " The rule is in Rules!A2.")
		}
	}
}
