package contract

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"strings"
	"testing"
)

const module = "github.com/gcvselect/gcvselect/"

var libraries = []string{"gcv", "linsys", "minimize"}

func TestAPI(t *testing.T) {
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(strings.TrimSpace(string(run(t, "go", "list", "-export", "-f", "{{.Export}}", path))))
	})
	for _, name := range libraries {
		t.Run(name, func(t *testing.T) {
			watch(t, module+name)
			pkg, err := compiled.Import(module + name)
			if err != nil {
				t.Fatal(err)
			}
			pin(t, name+".txt", api{pkg}.lines())
		})
	}
}

// api describes a package in one line for each thing that a caller can name.
type api struct{ *types.Package }

func (a api) lines() []string {
	var lines []string
	for _, name := range a.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch o := a.Scope().Lookup(name).(type) {
		case *types.Const:
			lines = append(lines, fmt.Sprintf("const %s %s = %s", name, a.spell(o.Type()), o.Val()))
		case *types.Var:
			lines = append(lines, fmt.Sprintf("var %s %s", name, a.spell(o.Type())))
		case *types.Func:
			lines = append(lines, "func "+name+strings.TrimPrefix(a.spell(o.Type()), "func"))
		case *types.TypeName:
			lines = append(lines, a.typeLines(o)...)
		}
	}
	return lines
}

func (a api) typeLines(o *types.TypeName) []string {
	head := "type " + o.Name()
	var lines []string
	switch u := o.Type().Underlying().(type) {
	case *types.Struct:
		lines = append(lines, head+" struct")
		for i := range u.NumFields() {
			if f := u.Field(i); f.Exported() {
				lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s field %s %s %s", head, f.Name(), a.spell(f.Type()), u.Tag(i))))
				if f.Embedded() {
					lines = append(lines, head+" embeds "+f.Name())
				}
			}
		}
	case *types.Interface:
		lines = append(lines, head+" interface")
	default:
		lines = append(lines, head+" "+a.spell(u))
	}
	byValue := types.NewMethodSet(o.Type())
	for receiver, methods := range map[string]*types.MethodSet{"": byValue, "*": types.NewMethodSet(types.NewPointer(o.Type()))} {
		for m := range methods.Methods() {
			if name := m.Obj().Name(); m.Obj().Exported() && (receiver == "" || byValue.Lookup(a.Package, name) == nil) {
				lines = append(lines, fmt.Sprintf("func (%s%s) %s%s", receiver, o.Name(), name, strings.TrimPrefix(a.spell(m.Type()), "func")))
			}
		}
	}
	return lines
}

// spell writes a type without the names of parameters, which callers do not depend on.
func (a api) spell(t types.Type) string {
	return types.TypeString(unnamed(t), func(p *types.Package) string {
		if p == a.Package {
			return ""
		}
		return p.Name()
	})
}

func unnamed(t types.Type) types.Type {
	s, ok := t.(*types.Signature)
	if !ok {
		return t
	}
	strip := func(list *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range list.Variables() {
			vars = append(vars, types.NewParam(token.NoPos, nil, "", unnamed(v.Type())))
		}
		return types.NewTuple(vars...)
	}
	return types.NewSignatureType(nil, nil, nil, strip(s.Params()), strip(s.Results()), s.Variadic())
}
