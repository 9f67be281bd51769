// Package corrugator is the corrugator planner's workbook.
package corrugator

import (
	"slices"

	"github.com/millplan/millplan/models/corrugator"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

// Template is the planner's entry in the list of templates.
var Template = &form.Template{Name: "corrugator", Tables: []*sheets.Spec{orders, mounted}, Settings: settings, Example: example, Read: read}

var board = []sheets.Column{
	{Name: "Layer", Series: corrugator.Layers, Required: true, Synonyms: []string{"Paper", "Ply", "Stand", "Grammage", "Camada", "Papel", "Gramatura"}},
	{Name: "Flute", Series: corrugator.Flutes, Synonyms: []string{"Flute type", "Onda", "Tipo de onda"}},
}

var orders = &sheets.Spec{
	Name: "Orders", Main: true, Synonyms: append([]string{"Boards", "Boletins"}, form.OrdersNames...),
	Columns: slices.Concat(
		[]sheets.Column{{Name: "Order", Key: "Name", Synonyms: append([]string{"Boletim"}, form.OrderNames...)}},
		board,
		[]sheets.Column{
			{Name: "Position", Synonyms: []string{"Pin", "Fixed position", "Posição"}},
			{Name: "Priority", Synonyms: []string{"Prioridade"}},
			{Name: "Run", Unit: "min", Key: "RunMinutes", Synonyms: []string{"Run time", "Duration", "Duração", "Tempo de produção"}},
		}),
}

var mounted = &sheets.Spec{Name: "Mounted", Optional: true, Synonyms: form.MountedNames, Columns: []sheets.Column{optional(board[0]), board[1]}}

func optional(column sheets.Column) sheets.Column {
	column.Required = false
	return column
}

var settings = []sheets.Column{
	{Name: "Paper change cost", Synonyms: []string{"Custo de troca de papel"}},
	{Name: "Flute change cost", Synonyms: []string{"Custo de troca de onda"}},
	{Name: "Flute change time", Unit: "min", Key: "FluteChangeMinutes", Synonyms: []string{"Tempo de troca de onda"}},
}

const (
	defaultPaperCost    = 1
	defaultFluteCost    = 250
	defaultFluteMinutes = 5
)
