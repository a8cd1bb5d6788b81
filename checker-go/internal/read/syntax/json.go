package syntax

import "bytes"

// AppendJSON appends the JSON for a canonical text. Keywords and symbols become
// strings, and sets arrays. What JSON has no form for, such as a ratio or a
// tagged value, becomes a string of its EDN.
func AppendJSON(dst, canonical []byte) []byte {
	switch classOf(canonical) {
	case null:
		return append(dst, "null"...)
	case boolean, str:
		return append(dst, canonical...)
	case number:
		if !bytes.ContainsAny(canonical, "#/") {
			return append(dst, bytes.TrimRight(canonical, "NM")...)
		}
	case keyword:
		return AppendQuoted(dst, canonical[1:])
	case character:
		r, _ := parseCharacter(canonical[1:])
		return append(appendEscaped(append(dst, '"'), r), '"')
	case vector, set:
		dst = append(dst, '[')
		for i, element := range Elements(nil, canonical, -1) {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = AppendJSON(dst, element)
		}
		return append(dst, ']')
	case mapping:
		return appendObject(dst, Elements(nil, canonical, -1))
	case symbol, tagged:
	}
	return AppendQuoted(dst, canonical)
}

func appendObject(dst []byte, keysAndValues [][]byte) []byte {
	dst = append(dst, '{')
	for i := 0; i+1 < len(keysAndValues); i += 2 {
		if i > 0 {
			dst = append(dst, ',')
		}
		key := keysAndValues[i]
		if class := classOf(key); class == str || class == keyword {
			dst = AppendJSON(dst, key)
		} else {
			dst = AppendQuoted(dst, key)
		}
		dst = AppendJSON(append(dst, ':'), keysAndValues[i+1])
	}
	return append(dst, '}')
}
