// Package molding is the molding planner's workbook.
package molding

import (
	"github.com/millplan/millplan/models/molding/published"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

// Template is the planner's entry in the list of templates.
var Template = &form.Template{
	Name: "molding", Note: "Decides which molds and products run on a pulp line, for how long and in what order.",
	Tables: []*sheets.Spec{orders, products, molds, conveyors, arrangements, setups, periods, incompatible, mounted, current, form.Fixed(current.Columns...)}, MainPage: mainPage, NumberedBy: "Run",
	Settings: settings, Example: example, Read: read, Methods: form.MethodsOf(published.Methods),
	Units: map[string][2]string{"Setup (h)": {"Molds", "Change time"}, "Setup time (h)": {"Molds", "Change time"}},
}

const mostLanes = 12

var (
	product     = form.Noted(form.Product, form.Product.Note, form.Grouped)
	period      = form.Noted(form.Period, "One of those in Periods.", form.Needed, naming)
	mold        = sheets.Column{Name: "Mold", Required: true, Synonyms: form.Names{"Mould"}, Portuguese: form.Names{"Molde"}, Note: "The type of mold."}
	conveyor    = sheets.Column{Name: "Conveyor", Key: "Name", Required: true, Portuguese: form.Names{"Esteira"}, Note: "The conveyor's name or number."}
	arrangement = sheets.Column{Name: "Arrangement", Key: "Name", Required: true, Portuguese: form.Names{"Arranjo"}, Note: "A way to divide a conveyor into lanes."}
	lanes       = sheets.Column{Name: "Lane", Series: mostLanes, Required: true, Portuguese: form.Names{"Faixa", "Pista"}, Note: "The product in this lane."}
	perLane     = sheets.Column{Name: "Molds per lane", Kind: sheets.Number, Portuguese: form.Names{"Moldes por faixa"}, Note: "Only for lanes that differ in width. Blank: as many as fit."}
)

func naming(c *sheets.Column) { c.Key = "Name" }

// Widths are in any one unit, which is that of the molds.
func inMoldUnit(c *sheets.Column) { c.Kind, c.Unit, c.UnitOf = sheets.Number, "", "Molds" }

var orders = form.Orders(sheets.Spec{Note: "What is due by the end of each period.", Across: form.Names{"Period", "Quantity"}, Columns: []sheets.Column{
	product, period, {Name: "Quantity", Kind: sheets.Number, Required: true, Synonyms: form.Names{"Qty", "Units", "Demand"}, Portuguese: form.Names{"Quantidade", "Qtd", "Demanda"}, Note: "How many units."},
}})

var products = &sheets.Spec{Name: "Products", Portuguese: form.Names{"Produtos"}, Note: "What each mold makes, and the costs of making it early or late.", Columns: []sheets.Column{
	product, mold,
	{Name: "Color", Synonyms: form.Names{"Colour", "Pulp"}, Portuguese: form.Names{"Cor"}, Note: "Of the pulp. Different colors never run together."},
	{Name: "Holding cost", Kind: sheets.Number, Required: true, Portuguese: form.Names{"Custo de estoque"}, Note: "For a unit in stock at a period's end."},
	{Name: "Backlog cost", Kind: sheets.Number, Required: true, Portuguese: form.Names{"Custo de atraso"}, Note: "For a unit owed at a period's end."},
	{Name: "Stock", Kind: sheets.Number, Synonyms: form.Names{"Inventory", "Opening stock"}, Portuguese: form.Names{"Estoque"}, Note: "On hand at the start; negative for a backlog."},
}}

var molds = &sheets.Spec{Name: "Molds", Synonyms: form.Names{"Moulds"}, Portuguese: form.Names{"Moldes"}, Note: "The types of mold.", Columns: []sheets.Column{
	form.Noted(mold, mold.Note, naming), form.Noted(form.Width, "In any unit; the other widths are in the same.", inMoldUnit),
	{Name: "Count", Kind: sheets.Number, Required: true, Synonyms: form.Names{"Quantity"}, Portuguese: form.Names{"Quantidade"}, Note: "How many there are."},
	{Name: "Change time", Kind: sheets.Number, Key: "ChangeHours", Unit: "h", Required: true, Portuguese: form.Names{"Tempo de troca"}, Note: "To fit or remove one."},
}}

var conveyors = &sheets.Spec{Name: "Conveyors", Portuguese: form.Names{"Esteiras"}, Note: "The conveyors of the line.", Columns: []sheets.Column{
	conveyor, {Name: "Faces", Kind: sheets.Number, Required: true, Portuguese: form.Names{"Faces"}, Note: "How many faces drop their products on it."}, form.Noted(form.Width, "In the unit of the molds.", inMoldUnit),
}}

var arrangements = &sheets.Spec{Name: "Arrangements", Portuguese: form.Names{"Arranjos"}, Note: "The ways to divide a conveyor.", Columns: []sheets.Column{
	arrangement, form.Noted(lanes, "The lane's width, in the unit of the molds.", inMoldUnit),
}}

var setups = form.Setups("h", sheets.Spec{Optional: true, Note: "The time to change one conveyor from an arrangement to another. As a matrix: from the row to the column."})

var periods = &sheets.Spec{
	Name: "Periods", Synonyms: form.Names{"Weeks"}, Portuguese: form.Names{"Períodos", "Semanas"}, Note: "The periods, in their order in time.", Across: form.Names{"Period", "Hours"},
	Columns: []sheets.Column{form.Noted(period, "The period's name or number."), {Name: "Hours", Kind: sheets.Number, Required: true, Portuguese: form.Names{"Horas"}, Note: "Available, with maintenance taken off."}},
}

var incompatible = &sheets.Spec{Name: "Incompatible", Optional: true, Portuguese: form.Names{"Incompatíveis"}, Note: "Pairs of products that never run together.", Columns: []sheets.Column{
	product, {Name: "Other product", Required: true, Portuguese: form.Names{"Outro produto"}, Note: form.Product.Note},
}}

var mounted = form.Mounted(conveyor, arrangement, lanes, perLane)

var current = form.Current(
	period, sheets.Column{Name: "Run", Required: true, Unitless: true, Portuguese: form.Names{"Corrida"}, Note: "Its number. A run has a row for each conveyor."}, conveyor, arrangement, lanes,
	sheets.Column{Name: "Run time", Kind: sheets.Number, Unit: "h", Required: true, Synonyms: form.Names{"Run", "Hours"}, Portuguese: form.Names{"Duração", "Corrida", "Horas"}, Note: "How long the line runs so."}, perLane,
)

var settings = []sheets.Column{
	{Name: "Face width", Kind: sheets.Number, UnitOf: "Molds", Portuguese: form.Names{"Largura da face"}, Note: "In the unit of the molds."},
	{Name: "Speed", Kind: sheets.Number, Unit: "rotations/h", Portuguese: form.Names{"Velocidade"}, Note: "Each mold makes one unit in a rotation."},
	{Name: "Stop time", Kind: sheets.Number, Key: "StopHours", Unit: "h", Portuguese: form.Names{"Tempo de parada"}, Note: "Part of every setup."},
	{Name: "Setup cost", Kind: sheets.Number, Unit: "per h", Portuguese: form.Names{"Custo de setup"}, Note: "Of the time in setups."},
	{Name: "Max runs per period", Default: defaultMaxRuns, Kind: sheets.Number, Key: "MaxRuns", Portuguese: form.Names{"Máx corridas por período"}, Note: "Default 4."},
}

const defaultMaxRuns = 4
