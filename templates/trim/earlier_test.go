package trim

import (
	"testing"

	"github.com/millplan/millplan/templates/internal/words"
)

// Were these to differ from what is written, a Portuguese plan's production would silently be planned again.
func TestProductionIsReadBackInPortuguese(t *testing.T) {
	pt := words.Portuguese(nil)
	if pt.Term(productionPage) != "Plano Produção" || pt.Term("Master rolls") != production.Columns[3].Portuguese[0] {
		t.Error(pt.Term(productionPage), pt.Term("Master rolls"))
	}
}
