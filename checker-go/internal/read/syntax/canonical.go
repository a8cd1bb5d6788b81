package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// Canonical returns the canonical text of the one form that text holds.
func Canonical(text []byte) ([]byte, error) {
	s := Scanner{Text: text}
	if _, err := s.Peek(); errors.Is(err, ErrCut) {
		return nil, errors.New("there is no value")
	}
	canonical, err := s.AppendCanonical(nil)
	if err != nil {
		return nil, err
	}
	for s.SkipBlanks(); s.Pos < len(text); s.SkipBlanks() {
		if skipped, err := s.SkipIgnored(); !skipped || err != nil {
			return nil, errors.New("there is more than one value")
		}
	}
	return canonical, nil
}

// AppendCanonical moves past the next form and appends its canonical text, which
// is printable EDN on one line. Lists become vectors, maps and sets are sorted,
// and each number, string and character has one spelling.
func (s *Scanner) AppendCanonical(dst []byte) ([]byte, error) {
	if s.depth >= MaxDepth {
		return nil, ErrDeep
	}
	s.depth++
	dst, err := s.appendForm(dst)
	s.depth--
	if len(dst) > MaxLength {
		return nil, ErrLong
	}
	return dst, err
}

func (s *Scanner) appendForm(dst []byte) ([]byte, error) {
	c, err := s.Peek()
	if err != nil {
		return nil, err
	}
	switch c {
	case '(', '[':
		return s.appendSequence(dst)
	case '{':
		return s.appendMap(dst, nil)
	case ')', ']', '}':
		return nil, fmt.Errorf("found %c where a value was expected", c)
	case '"':
		body, err := s.quoted()
		if err != nil {
			return nil, err
		}
		return appendString(dst, body)
	case '\\':
		name, err := s.character()
		if err != nil {
			return nil, err
		}
		return appendCharacter(dst, name)
	case '#':
		return s.appendDispatch(dst)
	case '^': // Metadata has no part in equality.
		s.Pos++
		if err := s.Skip(); err != nil {
			return nil, err
		}
		return s.AppendCanonical(dst)
	case '\'', '@', '`', '~':
		return nil, fmt.Errorf("a value cannot begin with %c", c)
	}
	token, err := s.Token()
	if err != nil {
		return nil, err
	}
	return s.appendAtom(dst, token)
}

func (s *Scanner) appendAtom(dst, token []byte) ([]byte, error) {
	switch {
	case isNumber(token):
		return appendNumber(dst, token)
	case !s.JSON:
		return appendName(dst, token), nil
	case string(token) == "null":
		return append(dst, "nil"...), nil
	case string(token) == "true", string(token) == "false":
		return append(dst, token...), nil
	}
	return nil, fmt.Errorf("%s is not a JSON value", Excerpt(token))
}

func (s *Scanner) appendSequence(dst []byte) ([]byte, error) {
	closer := Closer(s.Text[s.Pos])
	s.Pos++
	dst = append(dst, '[')
	for first := true; ; first = false {
		more, err := s.More(closer)
		if !more {
			return append(dst, ']'), err
		}
		if !first {
			dst = append(dst, ' ')
		}
		if dst, err = s.AppendCanonical(dst); err != nil {
			return nil, err
		}
	}
}

func (s *Scanner) appendMap(dst, namespace []byte) ([]byte, error) {
	return s.appendSorted(dst, ", ", func(dst []byte) ([]byte, error) {
		start := len(dst)
		dst, err := s.AppendCanonical(dst)
		if err != nil {
			return nil, err
		}
		if namespace != nil {
			dst = append(dst[:start], qualify(dst[start:], namespace)...)
		}
		return s.AppendCanonical(append(dst, ' '))
	})
}

// qualify gives a key of #:namespace{...} its namespace.
func qualify(key, namespace []byte) []byte {
	if class := classOf(key); class != keyword && class != symbol {
		return key
	}
	name := bytes.TrimPrefix(key, []byte(":"))
	colon := key[:len(key)-len(name)]
	if bare, ok := bytes.CutPrefix(name, []byte("_/")); ok && len(bare) > 0 && classOf(bare) == symbol {
		return slices.Concat(colon, bare)
	}
	if bytes.IndexByte(name, '/') >= 0 {
		return key
	}
	return slices.Concat(colon, namespace, []byte("/"), name)
}

// appendSorted appends the entries between the braces at Pos in the order of
// their text.
func (s *Scanner) appendSorted(dst []byte, separator string, appendEntry func([]byte) ([]byte, error)) ([]byte, error) {
	type span struct{ start, end int32 }
	var entries []span
	s.Pos++
	dst = append(dst, '{')
	base := len(dst)
	for {
		more, err := s.More('}')
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		start := len(dst) - base
		if dst, err = appendEntry(dst); err != nil {
			return nil, err
		}
		entries = append(entries, span{int32(start), int32(len(dst) - base)})
	}
	if len(entries) > 1 {
		unsorted := bytes.Clone(dst[base:])
		compare := func(a, b span) int {
			return compareText(unsorted[a.start:a.end], unsorted[b.start:b.end])
		}
		slices.SortFunc(entries, compare)
		dst = dst[:base]
		for i, entry := range entries {
			if i > 0 {
				if compare(entries[i-1], entry) == 0 {
					continue
				}
				dst = append(dst, separator...)
			}
			dst = append(dst, unsorted[entry.start:entry.end]...)
		}
	}
	return append(dst, '}'), nil
}

// compareText puts shorter texts first, so that 2 comes before 10.
func compareText(a, b []byte) int {
	if len(a) != len(b) {
		return len(a) - len(b)
	}
	return bytes.Compare(a, b)
}

// Elements appends to dst the elements of a canonical vector, set or map. It
// stops after limit of them, unless limit is negative.
func Elements(dst [][]byte, canonical []byte, limit int) [][]byte {
	s := Scanner{Text: canonical[:len(canonical)-1], Pos: 1}
	if canonical[0] == '#' {
		s.Pos++
	}
	for ; limit != 0; limit-- {
		element, err := s.Form()
		if err != nil {
			break
		}
		dst = append(dst, element)
	}
	return dst
}

// Pair returns the two elements of a canonical text, if it is a vector of two.
func Pair(canonical []byte) (first, second []byte, ok bool) {
	if canonical[0] != '[' {
		return nil, nil, false
	}
	var room [3][]byte
	if elements := Elements(room[:0], canonical, len(room)); len(elements) == 2 {
		return elements[0], elements[1], true
	}
	return nil, nil, false
}
