// Package slitting is the slitting planner's workbook.
package slitting

import (
	"github.com/millplan/millplan/models/slitting"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

// Template is the planner's entry in the list of templates.
var Template = &form.Template{Name: "slitting", Tables: []*sheets.Spec{orders, coils, trims, current}, Settings: settings, Example: example, Read: read}

var (
	coilNames = []string{"Coil no", "Coil id", "Bobina"}
	steel     = sheets.Column{Name: "Steel", Required: true, FillDown: true, Synonyms: []string{"Steel grade", "Grade", "Material", "Aço"}}
	thickness = sheets.Column{Name: "Thickness", Unit: "mm", Required: true, Synonyms: []string{"Gauge", "Espessura"}}
	width     = sheets.Column{Name: "Width", Unit: "mm", Required: true, Synonyms: form.WidthNames}
	weight    = sheets.Column{Name: "Weight", Unit: "kg", Required: true, Synonyms: []string{"Quantity", "Qty", "Peso", "Quantidade"}}
	reduction = sheets.Column{Name: "Max reduction per pass", Key: "MaxReduction", Unit: "mm", Synonyms: []string{"Redução máxima por passe"}}
)

var orders = &sheets.Spec{Name: "Orders", Main: true, Synonyms: form.OrdersNames, Columns: []sheets.Column{
	{Name: "Order", Key: "Name", Synonyms: form.OrderNames}, steel, thickness, width, weight,
	{Name: "Mix steels", Synonyms: []string{"Misturar aços"}},
	{Name: "Same heat", Synonyms: []string{"Mesma corrida"}},
	{Name: "Under", Unit: "%", Synonyms: []string{"Tolerância inferior"}},
	{Name: "Over", Unit: "%", Synonyms: []string{"Tolerância superior"}},
	{Name: "Overrun cost", Unit: "per t", Synonyms: []string{"Custo do excesso"}},
	{Name: "Due", Synonyms: form.DueNames},
}}

var coils = &sheets.Spec{Name: "Coils", Synonyms: append([]string{"Stock", "Bobinas"}, form.StockNames...), Columns: []sheets.Column{
	{Name: "Coil", Key: "Name", Required: true, Synonyms: coilNames}, steel, thickness, width, weight,
	{Name: "Price", Unit: "per t", Required: true, Synonyms: []string{"Cost", "Preço", "Custo"}},
	{Name: "Heat", Synonyms: []string{"Cast", "Corrida"}}, reduction,
}}

var trims = &sheets.Spec{Name: "Trims", Synonyms: []string{"Edge trims", "Refilos", "Refiles"}, Columns: []sheets.Column{
	{Name: "Thickness up to", Key: "UpTo", Unit: "mm", Required: true, Synonyms: []string{"Max thickness", "Thickness", "Espessura até"}},
	{Name: "Edge trim", Key: "Edge", Unit: "mm", Required: true, Synonyms: []string{"Trim", "Refilo", "Refile"}},
	{Name: "Max strips", Synonyms: []string{"Knives", "Máx tiras", "Facas"}},
}}

var current = &sheets.Spec{Name: "Current", Optional: true, Synonyms: form.CurrentNames, Columns: []sheets.Column{
	{Name: "Coil", Required: true, FillDown: true, Synonyms: coilNames},
	{Name: "Sub-coil", Required: true, Synonyms: []string{"Sub-bobina"}},
	{Name: "Sub-coil width", Unit: "mm", Synonyms: []string{"Largura da sub-bobina"}},
	{Name: "Thickness", Unit: "mm", Synonyms: thickness.Synonyms},
	{Name: "Order", Required: true, Synonyms: form.OrderNames},
	{Name: "Strips", Required: true, Synonyms: []string{"Tiras"}},
}}

var settings = []sheets.Column{
	{Name: "Mill min width", Key: "MinWidth", Unit: "mm"},
	{Name: "Mill max width", Key: "MaxWidth", Unit: "mm"},
	reduction,
	{Name: "First pass speed", Key: "FirstSpeed", Unit: "m/min"},
	{Name: "Middle pass speed", Key: "MiddleSpeed", Unit: "m/min"},
	{Name: "Last pass speed", Key: "LastSpeed", Unit: "m/min"},
	{Name: "Mill setup time", Key: "SetupMinutes", Unit: "min"},
	{Name: "Pass change time", Key: "PassChangeMinutes", Unit: "min"},
	{Name: "Rolling cost", Key: "CostPerMinute", Unit: "per min"},
	{Name: "Mill time available", Key: "Available", Unit: "min"},
	{Name: "Min thickness ratio", Key: "MinRatio"},
	{Name: "Recutter max width", Key: "RecutterWidth", Unit: "mm"},
	{Name: "Min remnant width", Key: "MinRemnant", Unit: "mm"},
	{Name: "Remnant credit", Unit: "%"},
}

// millSettings ties the settings that have a default to a mill's fields.
func millSettings(m *slitting.Mill) map[string]*float64 {
	return map[string]*float64{
		"Mill min width": &m.MinWidth, "Mill max width": &m.MaxWidth, "Max reduction per pass": &m.MaxReduction,
		"First pass speed": &m.FirstSpeed, "Middle pass speed": &m.MiddleSpeed, "Last pass speed": &m.LastSpeed,
		"Mill setup time": &m.SetupMinutes, "Pass change time": &m.PassChangeMinutes, "Rolling cost": &m.CostPerMinute, "Min thickness ratio": &m.MinRatio,
	}
}
