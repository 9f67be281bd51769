// Package paperboard is the paperboard planner's workbook.
package paperboard

import (
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

// Template is the planner's entry in the list of templates.
var Template = &form.Template{
	Name: "paperboard", Tables: []*sheets.Spec{orders, products, setups, stock, rules, current}, Settings: settings, Example: example, Read: read,
}

var (
	product  = sheets.Column{Name: "Product", Key: "Name", Required: true, Synonyms: form.ProductNames}
	quantity = sheets.Column{Name: "Quantity", Key: "Tonnes", Unit: "t", Required: true,
		Synonyms: []string{"Qty", "Tonnes", "Tons", "Weight", "Demand", "Amount", "Quantidade", "Qtd", "Qtde", "Toneladas", "Peso", "Demanda"}}
)

var orders = &sheets.Spec{Name: "Orders", Main: true, Synonyms: form.OrdersNames, Columns: []sheets.Column{
	{Name: "Product", Required: true, FillDown: true, Synonyms: form.ProductNames}, quantity,
	{Name: "Due", Unit: "h", Synonyms: form.DueNames},
}}

var products = &sheets.Spec{Name: "Products", Optional: true, Synonyms: []string{"Grades", "Items", "Produtos", "Itens"}, Columns: []sheets.Column{
	product,
	{Name: "Family", Synonyms: []string{"Group", "Família", "Grupo"}},
	{Name: "Rate", Unit: "t/h", Synonyms: []string{"Speed", "Output", "Throughput", "Taxa", "Produtividade", "Velocidade"}},
	{Name: "Min lot", Unit: "t", Synonyms: []string{"Minimum lot", "Min batch", "Lote mínimo", "Lote mín"}},
	{Name: "Max lot", Unit: "t", Synonyms: []string{"Maximum lot", "Max batch", "Lote máximo", "Lote máx"}},
}}

var setups = form.SetupsSpec("min", false)

var stock = &sheets.Spec{Name: "Stock", Optional: true, Synonyms: form.StockNames, Columns: []sheets.Column{
	product,
	{Name: "Stock", Key: "Tonnes", Unit: "t", Required: true, Synonyms: []string{"On hand", "Opening stock", "Inventory", "Estoque", "Estoque inicial"}},
	{Name: "Safety stock", Key: "Safety", Unit: "t", Synonyms: []string{"Safety", "Min stock", "Estoque de segurança", "Estoque mínimo"}},
	{Name: "Draw", Unit: "t/h", Required: true, Synonyms: []string{"Consumption", "Usage", "Consumo", "Retirada"}},
	{Name: "Reserved", Unit: "t", Synonyms: []string{"Reservado", "Reserva"}},
}}

var rules = &sheets.Spec{Name: "Rules", Optional: true, Synonyms: []string{"Constraints", "Regras", "Restrições"}, Columns: []sheets.Column{
	{Name: "Rule", Key: "Kind", Required: true, Synonyms: []string{"Regra"}},
	{Name: "For", Synonyms: []string{"Para"}},
	{Name: "Value", Key: "Limit", Synonyms: []string{"Valor"}},
}}

var current = &sheets.Spec{Name: "Current", Optional: true, Synonyms: form.CurrentNames, Columns: []sheets.Column{product, quantity}}

var settings = []sheets.Column{
	{Name: "Start", Synonyms: []string{"Start date", "Início", "Data de início"}},
	{Name: "Alternatives", Synonyms: []string{"Alternativas"}},
}

const defaultAlternatives = 5
