// Package corrugator is the corrugator planner's workbook.
package corrugator

import (
	"github.com/millplan/millplan/models/corrugator"
	"github.com/millplan/millplan/models/corrugator/published"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

// Template is the planner's entry in the list of templates.
var Template = &form.Template{
	Name: "corrugator", Note: "Puts a shift's orders in the sequence with the cheapest changes of paper and flute.",
	Tables: []*sheets.Spec{orders, mounted, fixed}, MainPage: mainPage, NumberedBy: "Position", Settings: settings, Example: example, Read: read, Methods: form.MethodsOf(published.Methods),
	Units: map[string][2]string{"min": {"Orders", "Run"}},
}

var (
	layer = sheets.Column{Name: "Layer", Series: corrugator.Layers, Required: true, Note: "The paper on this stand. Blank if the stand is idle.",
		Synonyms: form.Names{"Paper", "Ply", "Stand", "Grammage"}, Portuguese: form.Names{"Camada", "Papel", "Gramatura"}}
	flute = sheets.Column{Name: "Flute", Series: corrugator.Flutes, Synonyms: form.Names{"Flute type"}, Portuguese: form.Names{"Onda", "Tipo de onda"}, Note: "The flute of this unit. Blank if the unit is idle."}
)

var orders = form.Orders(sheets.Spec{
	Note: "A row for each order. Their sequence here is your own plan.", Synonyms: form.Names{"Boards"}, Portuguese: form.Names{"Boletins"},
	Columns: []sheets.Column{
		form.Noted(form.Order, form.Order.Note, form.Also(nil, form.Names{"Boletim"})), layer, flute,
		{Name: "Position", Kind: sheets.Number, Synonyms: form.Names{"Pin", "Fixed position"}, Portuguese: form.Names{"Posição"}, Note: "Pins the order to this place in the sequence."},
		{Name: "Priority", Kind: sheets.Number, Portuguese: form.Names{"Prioridade"}, Note: "Orders of priority 1 run before those of 2, and so on. Blank runs last."},
		{Name: "Run", Kind: sheets.Number, Unit: "min", Key: "RunMinutes", Synonyms: form.Names{"Run time", "Duration"}, Portuguese: form.Names{"Duração", "Tempo de produção"},
			Note: "How long the order runs, for its start and end times."},
	},
})

var mounted = form.Mounted(form.Noted(layer, layer.Note, form.Unneeded), flute)

var fixed = form.Fixed(form.Noted(form.Order, "One of those in Orders.", form.Needed))

var settings = []sheets.Column{
	{Name: "Paper change cost", Default: defaultPaperCost, Kind: sheets.Number, Portuguese: form.Names{"Custo de troca de papel"}, Note: "For each stand whose paper changes. Default 1."},
	{Name: "Flute change cost", Default: defaultFluteCost, Kind: sheets.Number, Portuguese: form.Names{"Custo de troca de onda"}, Note: "For each unit whose flute changes. Default 250."},
	{Name: "Flute change time", Default: defaultFluteMinutes, Kind: sheets.Number, Unit: "min", Key: "FluteChangeMinutes", Portuguese: form.Names{"Tempo de troca de onda"}, Note: "How long a change of flute stops the machine. Default 5."},
}

const (
	defaultPaperCost    = 1
	defaultFluteCost    = 250
	defaultFluteMinutes = 5
)
