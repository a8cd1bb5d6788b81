package syntax

import (
	"bytes"
	"fmt"
)

// Skip moves past the next form. It checks only that brackets and quotes match.
func (s *Scanner) Skip() error {
	if s.depth >= MaxDepth {
		return ErrDeep
	}
	s.depth++
	err := s.skip()
	s.depth--
	return err
}

func (s *Scanner) skip() error {
	c, err := s.Peek()
	if err != nil {
		return err
	}
	switch c {
	case '(', '[', '{':
		return s.skipCollection()
	case ')', ']', '}':
		return fmt.Errorf("found %c where a value was expected", c)
	case '"':
		_, err = s.quoted()
	case '\\':
		_, err = s.character()
	case '#':
		return s.skipDispatch()
	case '^':
		s.Pos++
		if err = s.Skip(); err == nil {
			err = s.Skip()
		}
	case '\'', '@', '`', '~':
		s.Pos++
		return s.Skip()
	default:
		_, err = s.Token()
	}
	return err
}

func (s *Scanner) skipCollection() error {
	closer := Closer(s.Text[s.Pos])
	s.Pos++
	return s.skipElements(closer)
}

func (s *Scanner) skipElements(closer byte) error {
	for {
		more, err := s.More(closer)
		if !more {
			return err
		}
		if err := s.Skip(); err != nil {
			return err
		}
	}
}

func (s *Scanner) skipDispatch() error {
	switch {
	case s.At("#{"):
		s.Pos++
		return s.skipCollection()
	case s.At("#<"):
		return s.skipUnreadable()
	case s.At("#object[["):
		return s.skipArrayObject()
	case s.At("##"), s.At("#'"):
		_, err := s.Token()
		return err
	}
	// A tag or a namespace, and then its form. A regex has the empty tag.
	if _, err := s.Token(); err != nil {
		return err
	}
	return s.Skip()
}

// skipArrayObject moves past #object[[B 0x1f "[B@1f"], in which some versions of
// Clojure leave the brackets of an array's class unquoted.
func (s *Scanner) skipArrayObject() error {
	n := bytes.IndexByte(s.Text[s.Pos:], ' ')
	if n < 0 {
		return ErrCut
	}
	s.Pos += n
	return s.skipElements(']')
}

// skipUnreadable moves past #<Class text>, as Clojure printed objects before 1.7.
func (s *Scanner) skipUnreadable() error {
	open := 0
	for i := s.Pos; i < len(s.Text); i++ {
		switch {
		case s.Text[i] == '<' && s.Text[i-1] == '#':
			open++
		case s.Text[i] != '>' || s.Text[i-1] == '-' || s.Text[i-1] == '=':
		case i+1 == len(s.Text) && s.Partial:
			return ErrCut
		case i+1 == len(s.Text) || s.Text[i+1] == '>' || classes[s.Text[i+1]]&(blank|delimiter) != 0:
			if open--; open == 0 {
				s.Pos = i + 1
				return nil
			}
		}
	}
	return ErrCut
}
