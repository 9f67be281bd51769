// Package trim is the trim planner's workbook.
package trim

import (
	"slices"

	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

// Template is the planner's entry in the list of templates.
var Template = &form.Template{
	Name: "trim", Tables: []*sheets.Spec{orders, machines, grades, costs, capacity, stock, current}, Settings: settings, Example: example, Read: read,
}

var (
	grade   = sheets.Column{Name: "Grade", FillDown: true, Synonyms: []string{"Paper", "Grammage", "Material", "Papel", "Gramatura", "Tipo de papel"}}
	machine = sheets.Column{Name: "Machine", FillDown: true, Synonyms: []string{"Máquina"}}
	width   = sheets.Column{Name: "Width", Unit: "mm", Required: true, Synonyms: form.WidthNames}
	rolls   = sheets.Column{Name: "Rolls", Synonyms: []string{"Quantity", "Qty", "Pieces", "Reels", "Bobinas", "Rolos", "Quantidade", "Qtd", "Qtde"}}
	period  = form.PeriodColumn
)

var orders = &sheets.Spec{Name: "Orders", Main: true, Synonyms: append([]string{"Cutting list", "Lista de corte"}, form.OrdersNames...), Columns: []sheets.Column{
	{Name: "Order", Key: "Name", Synonyms: form.OrderNames}, width, rolls,
	{Name: "Weight", Key: "Tonnes", Unit: "t", Synonyms: []string{"Quantity", "Qty", "Tonnes", "Peso", "Quantidade", "Qtd", "Toneladas"}},
	grade, {Name: "Period", Synonyms: slices.Concat(period.Synonyms, []string{"Due"}, form.DueNames)},
}}

var machines = &sheets.Spec{Name: "Machines", Synonyms: []string{"Winders", "Máquinas", "Rebobinadeiras"}, Columns: []sheets.Column{
	{Name: "Machine", Key: "Name", Required: true, Synonyms: []string{"Name", "Máquina", "Nome"}},
	{Name: "Width", Unit: "mm", Required: true, Synonyms: append([]string{"Deckle"}, form.WidthNames...)},
	{Name: "Edge trim", Unit: "mm", Synonyms: []string{"Refile", "Apara lateral"}},
	{Name: "Max rolls per set", Key: "MaxRolls", Synonyms: []string{"Max rolls", "Knives", "Facas", "Máx bobinas por tirada"}},
	{Name: "Max trim", Unit: "mm", Synonyms: []string{"Perda máxima", "Refile máximo"}},
	{Name: "Kerf", Unit: "mm", Synonyms: []string{"Espessura do corte"}},
	{Name: "Available", Synonyms: []string{"Disponível"}},
}}

var grades = &sheets.Spec{Name: "Grades", Optional: true, Synonyms: []string{"Papers", "Papéis", "Gramaturas"}, Columns: []sheets.Column{
	grade, period,
	{Name: "Weight", Unit: "kg/mm", Synonyms: []string{"Peso"}},
	{Name: "Trim cost", Unit: "per t", Synonyms: []string{"Custo da perda", "Custo do refile"}},
	{Name: "Master holding cost", Key: "MasterHolding", Unit: "per t", Synonyms: []string{"Custo de estoque de jumbos"}},
	{Name: "Roll holding cost", Key: "RollHolding", Unit: "per t", Synonyms: []string{"Custo de estoque de bobinas"}},
}}

var costs = &sheets.Spec{Name: "Costs", Optional: true, Synonyms: []string{"Custos"}, Columns: []sheets.Column{
	grade, required(machine), period,
	{Name: "Master roll cost", Key: "MasterRoll", Synonyms: []string{"Custo do jumbo"}},
	{Name: "Setup cost", Key: "Setup", Synonyms: []string{"Custo de preparação", "Custo de setup"}},
	{Name: "Setup waste", Unit: "t", Synonyms: []string{"Perda na preparação"}},
}}

var capacity = &sheets.Spec{Name: "Capacity", Optional: true, Synonyms: []string{"Capacities", "Capacidade"}, Columns: []sheets.Column{
	machine, period, {Name: "Capacity", Key: "Tonnes", Unit: "t", Required: true, Synonyms: []string{"Capacidade"}},
}}

// In Stock a blank Machine means finished rolls, so it is never filled down.
var stock = &sheets.Spec{Name: "Stock", Optional: true, Synonyms: form.StockNames, Columns: []sheets.Column{
	grade, {Name: "Machine", Synonyms: machine.Synonyms}, {Name: "Width", Unit: "mm", Synonyms: width.Synonyms}, required(rolls),
}}

const mostRolls = 200

var current = &sheets.Spec{Name: "Current", Optional: true, Synonyms: form.CurrentNames, Columns: []sheets.Column{
	period, machine, grade,
	{Name: "Sets", Required: true, Synonyms: []string{"Tiradas"}},
	{Name: "Roll", Series: mostRolls, Required: true, Synonyms: []string{"Bobina"}},
}}

func required(column sheets.Column) sheets.Column {
	column.Required = true
	return column
}

var settings = []sheets.Column{
	{Name: "Overrun", Unit: "%", Synonyms: []string{"Excedente", "Sobra permitida"}},
	{Name: "Pattern cost", Synonyms: []string{"Custo por padrão", "Custo do padrão"}},
}
