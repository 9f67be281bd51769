package xlsx

import (
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Text in a sheet has its quotes and brackets escaped, so this finds only tags.
var styledCell = regexp.MustCompile(`<c r="[A-Z]+\d+" s="\d+"`)

// Import fills an empty entry with a sheet that excelize has streamed, so that
// its texts are inline. Its styles, charts and names come with it.
func (b *Book) Import(sheet int, from *Book, source int) error {
	part, err := b.importPart(from, from.Sheets()[source].Part, func(data []byte) []byte {
		imported := map[string]string{}
		return styledCell.ReplaceAllFunc(data, func(tag []byte) []byte {
			head, style, _ := strings.Cut(string(tag[:len(tag)-1]), ` s="`)
			if imported[style] == "" {
				index, _ := strconv.Atoi(style)
				imported[style] = b.ImportStyle(from, index)
			}
			return []byte(head + ` s="` + imported[style] + `"`)
		})
	})
	if err != nil {
		return err
	}
	b.link(sheet, b.relate("worksheet", part))
	for _, builtIn := range []string{"_xlnm._FilterDatabase", "_xlnm.Print_Titles", "_xlnm.Print_Area"} {
		b.setName(sheet, builtIn, "", false)
	}
	for _, name := range from.localNames(source) {
		b.setName(sheet, name.Attr("name"), name.Text(), name.Flag("hidden"))
	}
	return nil
}

// importPart copies a part and all that it links to, under names that are free here.
func (b *Book) importPart(from *Book, part string, adapt func([]byte) []byte) (string, error) {
	stream, err := from.Stream(part)
	if err != nil {
		return "", err
	}
	data, err := io.ReadAll(stream)
	if err != nil {
		return "", err
	}
	name := b.freeName(strings.TrimRight(strings.TrimSuffix(part, path.Ext(part)), "0123456789") + "%d" + path.Ext(part))
	b.Put(name, adapt(data))
	for _, byExtension := range from.types.All("Default") {
		if "."+byExtension.Attr("Extension") == path.Ext(part) && path.Ext(part) != ".xml" {
			b.declare(name, byExtension.Attr("ContentType"))
		}
	}
	for _, override := range from.types.All("Override") {
		if key(override.Attr("PartName")) == key(part) {
			b.declare(name, override.Attr("ContentType"))
		}
	}
	if !from.Has(relsOf(part)) {
		return name, nil
	}
	rels, err := from.Tree(relsOf(part))
	if err != nil {
		return "", err
	}
	for _, node := range rels.All("Relationship") {
		if linked := relationOf(node, part).Part; linked != "" {
			if linked, err = b.importPart(from, linked, slices.Clone); err != nil {
				return "", err
			}
			node.set("Target", target(name, linked))
		}
	}
	b.Put(relsOf(name), rels.Bytes())
	return name, nil
}

// The children of a worksheet that come before headerFooter.
var beforeHeader = strings.Fields(`sheetData sheetCalcPr sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate
	customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup`)

// Flag puts a warning on a sheet, whichever program last saved it: beside its
// first row in the given style, on each printed page, and as a red tab.
func (b *Book) Flag(sheet int, warning, style string) error {
	part := b.Sheets()[sheet].Part
	root, err := b.Tree(part)
	if err != nil {
		return err
	}
	root.ensure("sheetPr").remove(func(n *Node) bool { return n.Name == "tabColor" })
	root.Child("sheetPr").ensure("tabColor").set("rgb", "FFC00000")
	root.ensure("headerFooter", beforeHeader...).ensure("oddHeader").setText("&C&B&14" + warning)
	root.remove(func(n *Node) bool { return n.Name == "dimension" })
	if row := root.Child("sheetData").Child("row"); row.Child("c") != nil {
		cells := row.All("c")
		_, column := parseRef([]byte(cells[len(cells)-1].Attr("r")))
		ref, err := excelize.CoordinatesToCellName(max(column, len(cells))+2, 1)
		if err != nil {
			return err
		}
		row.set("spans", "1:"+strconv.Itoa(max(column, len(cells))+2))
		row.add("c", "r", ref, "s", style, "t", "inlineStr").add("is").add("t").setText(warning)
	}
	b.Put(part, root.Bytes())
	return nil
}
