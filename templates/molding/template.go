// Package molding is the molding planner's workbook.
package molding

import (
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

// Template is the planner's entry in the list of templates.
var Template = &form.Template{
	Name: "molding", Settings: settings, Example: example, Read: read,
	Tables: []*sheets.Spec{orders, products, molds, conveyors, arrangements, setups, periods, incompatible, mounted, current},
}

const mostLanes = 12

var (
	product     = sheets.Column{Name: "Product", Key: "Name", Required: true, FillDown: true, Synonyms: form.ProductNames}
	period      = sheets.Column{Name: "Period", Key: "Name", Required: true, Synonyms: form.PeriodColumn.Synonyms}
	mold        = sheets.Column{Name: "Mold", Required: true, Synonyms: []string{"Mould", "Molde"}}
	width       = sheets.Column{Name: "Width", Required: true, Synonyms: form.WidthNames}
	conveyor    = sheets.Column{Name: "Conveyor", Key: "Name", Required: true, Synonyms: []string{"Esteira"}}
	arrangement = sheets.Column{Name: "Arrangement", Key: "Name", Required: true, Synonyms: []string{"Arranjo"}}
	lanes       = sheets.Column{Name: "Lane", Series: mostLanes, Required: true, Synonyms: []string{"Faixa", "Pista"}}
	perLane     = sheets.Column{Name: "Molds per lane", Synonyms: []string{"Moldes por faixa"}}
)

var orders = &sheets.Spec{Name: "Orders", Main: true, Synonyms: form.OrdersNames, Columns: []sheets.Column{
	product, period, {Name: "Quantity", Required: true, Synonyms: []string{"Qty", "Units", "Demand", "Quantidade", "Qtd", "Demanda"}},
}}

var products = &sheets.Spec{Name: "Products", Synonyms: []string{"Produtos"}, Columns: []sheets.Column{
	product, mold, {Name: "Color", Synonyms: []string{"Colour", "Pulp", "Cor"}},
	{Name: "Holding cost", Required: true, Synonyms: []string{"Custo de estoque"}},
	{Name: "Backlog cost", Required: true, Synonyms: []string{"Custo de atraso"}},
	{Name: "Stock", Synonyms: form.StockNames},
}}

var molds = &sheets.Spec{Name: "Molds", Synonyms: []string{"Moulds", "Moldes"}, Columns: []sheets.Column{
	{Name: "Mold", Key: "Name", Required: true, Synonyms: mold.Synonyms}, width,
	{Name: "Count", Required: true, Synonyms: []string{"Quantity", "Quantidade"}},
	{Name: "Change time", Key: "ChangeHours", Unit: "h", Required: true, Synonyms: []string{"Tempo de troca"}},
}}

var conveyors = &sheets.Spec{Name: "Conveyors", Synonyms: []string{"Esteiras"}, Columns: []sheets.Column{conveyor, {Name: "Faces", Required: true}, width}}

var arrangements = &sheets.Spec{Name: "Arrangements", Synonyms: []string{"Arranjos"}, Columns: []sheets.Column{arrangement, lanes}}

var setups = form.SetupsSpec("h", true)

var periods = &sheets.Spec{Name: "Periods", Synonyms: []string{"Weeks", "Períodos", "Semanas"}, Columns: []sheets.Column{
	period, {Name: "Hours", Required: true, Synonyms: []string{"Horas"}},
}}

var incompatible = &sheets.Spec{Name: "Incompatible", Optional: true, Synonyms: []string{"Incompatíveis"}, Columns: []sheets.Column{
	product, {Name: "Other product", Required: true, Synonyms: []string{"Outro produto"}},
}}

var mounted = &sheets.Spec{Name: "Mounted", Optional: true, Synonyms: form.MountedNames, Columns: []sheets.Column{conveyor, arrangement, lanes, perLane}}

var current = &sheets.Spec{Name: "Current", Optional: true, Synonyms: form.CurrentNames, Columns: []sheets.Column{
	period, {Name: "Run", Required: true, Unitless: true, Synonyms: []string{"Corrida"}}, conveyor, arrangement, lanes,
	{Name: "Run time", Unit: "h", Required: true, Synonyms: []string{"Run", "Hours", "Horas"}}, perLane,
}}

var settings = []sheets.Column{
	{Name: "Face width", Synonyms: []string{"Largura da face"}},
	{Name: "Speed", Unit: "rotations/h", Synonyms: []string{"Velocidade"}},
	{Name: "Stop time", Key: "StopHours", Unit: "h", Synonyms: []string{"Tempo de parada"}},
	{Name: "Setup cost", Unit: "per h", Synonyms: []string{"Custo de setup"}},
	{Name: "Max runs per period", Key: "MaxRuns", Synonyms: []string{"Máx corridas por período"}},
}

const defaultMaxRuns = 4
