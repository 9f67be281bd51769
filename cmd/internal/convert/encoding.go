package convert

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	byteOrderMark = "\ufeff"
	saveAsUTF8    = " Save it again as text in UTF-8 (in Excel, as CSV UTF-8)."
)

// decode gives the text of a file, in whichever encoding it was saved.
func decode(data []byte) (string, error) {
	if rest, marked := bytes.CutPrefix(data, []byte(byteOrderMark)); marked {
		return decodeUTF8(string(rest))
	}
	if order := utf16Order(data); order != nil {
		return decodeUTF16(data, order)
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", faultf(0, "This is not a text file."+saveAsUTF8)
	}
	if utf8.Valid(data) {
		return string(data), nil
	}
	if accented.Match(bytes.ToValidUTF8(data, nil)) {
		return decodeUTF8(string(data)) // as Windows-1252 its accents would be garbled
	}
	return charmap.Windows1252.NewDecoder().String(string(data))
}

// accented is what Windows-1252 text hardly ever holds by chance: an accented letter in UTF-8.
var accented = regexp.MustCompile(`[à-ü]`)

func decodeUTF8(text string) (string, error) {
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)) {
			return "", faultf(1+lineBreaks(text[:i]), "The file is in UTF-8, but this line is not."+saveAsUTF8)
		}
	}
	return text, nil
}

// utf16Order is nil for other encodings. Without a mark, UTF-16 shows in the
// zero half of its separators, digits and Latin letters.
func utf16Order(data []byte) binary.ByteOrder {
	var zeros [2]int
	sample := data[:min(len(data), 4096)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	shows := func(half int) bool { return zeros[half] > len(sample)/16 && zeros[half] > 4*zeros[1-half] }
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), shows(0):
		return binary.BigEndian
	case shows(1):
		return binary.LittleEndian
	}
	return nil
}

func decodeUTF16(data []byte, order binary.ByteOrder) (string, error) {
	var text strings.Builder
	for len(data) >= 2 {
		r, size := rune(order.Uint16(data)), 2
		if utf16.IsSurrogate(r) && len(data) >= 4 {
			r, size = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))), 4
		}
		if r == 0 || utf16.IsSurrogate(r) || size == 4 && r == utf8.RuneError {
			break
		}
		text.WriteRune(r)
		data = data[size:]
	}
	if len(data) > 0 {
		return "", faultf(1+lineBreaks(text.String()), "The file starts as UTF-16 text, but is damaged or cut short here."+saveAsUTF8)
	}
	return strings.TrimPrefix(text.String(), byteOrderMark), nil
}
