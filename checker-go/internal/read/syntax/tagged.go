package syntax

import (
	"bytes"
	"fmt"
	"time"
)

func (s *Scanner) appendDispatch(dst []byte) ([]byte, error) {
	start := s.Pos
	switch {
	case s.At("#{"):
		s.Pos++
		return s.appendSorted(append(dst, '#'), " ", s.AppendCanonical)
	case s.At(`#"`), s.At("#<"), s.At("#'"), s.At("#object[["):
		// EDN has no regexes, objects or vars, so their text stands for them.
		if err := s.skipDispatch(); err != nil {
			return nil, err
		}
		printed := s.Text[start:s.Pos]
		if (printed[1] == 'o' || printed[1] == '<' && showsIdentity(printed)) && !s.Identities {
			return nil, onlyIdentity(printed)
		}
		return appendPrinted(dst, printed), nil
	}
	tag, err := s.Token()
	if err != nil {
		return nil, err
	}
	if name := string(tag); name == "##Inf" || name == "##-Inf" || name == "##NaN" {
		return append(dst, tag...), nil
	}
	c, err := s.Peek()
	if err != nil {
		return nil, err
	}
	if namespace, ok := bytes.CutPrefix(tag, []byte("#:")); ok && c == '{' && isTag(namespace) {
		return s.appendMap(dst, namespace)
	}
	if !isTag(tag[1:]) {
		return nil, fmt.Errorf("%s is not a tag", Excerpt(tag))
	}
	dst = append(append(dst, tag...), ' ')
	inner := len(dst)
	if dst, err = s.AppendCanonical(dst); err != nil {
		return nil, err
	}
	if string(tag) == "#object" && !s.Identities {
		contents, ok := withoutIdentity(dst[inner:])
		if !ok {
			return nil, onlyIdentity(s.Text[start:s.Pos])
		}
		return append(dst[:inner], contents...), nil
	}
	return append(dst[:inner], normalizeTagged(string(tag), dst[inner:])...), nil
}

func isTag(name []byte) bool {
	return len(name) > 0 && 'a' <= name[0]|0x20 && name[0]|0x20 <= 'z' && isPrintable(name)
}

// normalizeTagged gives one spelling to the two tagged values that EDN defines.
func normalizeTagged(tag string, form []byte) []byte {
	if form[0] != '"' {
		return form
	}
	switch tag {
	case "#uuid":
		return bytes.ToLower(form)
	case "#inst":
		if t, err := time.Parse(`"`+time.RFC3339+`"`, string(form)); err == nil {
			return t.UTC().AppendFormat(nil, `"`+time.RFC3339Nano+`"`)
		}
	}
	return form
}
