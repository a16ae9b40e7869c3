//go:build compat

package compat

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

var publicPackages = []string{
	"slotgate/policy", "slotgate/histories", "slotgate/nlbridge", "slotgate/configs", "slotgate/systemd", "slotgate/daemon",
}

func TestExportedGoNamesAreKept(t *testing.T) {
	requireKept(t, 200, func(t *testing.T, b build) names {
		found, packages := names{}, b.importer(t)
		for _, path := range publicPackages {
			pkg, err := packages.Import(path)
			check(t, err)
			for _, name := range pkg.Scope().Names() {
				if token.IsExported(name) {
					found.addObject(pkg.Name()+"."+name, pkg.Scope().Lookup(name))
				}
			}
		}
		return found
	})
}

// importer reads what the compiler exports from the build's packages.
func (b build) importer(t *testing.T) types.Importer {
	list := exec.Command("go", append([]string{"list", "-export", "-f", "{{.ImportPath}} {{.Export}}"}, publicPackages...)...)
	list.Dir, list.Stderr = b.tree, t.Output()
	output, err := list.Output()
	check(t, err)
	files := map[string]string{}
	for line := range strings.Lines(string(output)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		files[path] = file
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
}

func (n names) addObject(name string, object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		n[fmt.Sprint("const ", name, " ", describe(object.Type()), " = ", object.Val())] = true
	case *types.TypeName:
		n.addType(name, object.Type())
	default:
		n[name+" "+describe(object.Type())] = true
	}
}

// addType lets a struct gain fields and methods. An interface may gain nothing, as others implement it.
func (n names) addType(name string, t types.Type) {
	if structure, ok := t.Underlying().(*types.Struct); ok {
		n["type "+name+" struct"] = true
		for field := range structure.Fields() {
			if field.Exported() {
				n.addObject(name+"."+field.Name(), field)
			}
		}
	} else {
		n["type "+name+" "+describe(t.Underlying())] = true
	}
	if types.Comparable(t) {
		n[name+" is comparable"] = true
	}
	for prefix, receiver := range map[string]types.Type{"": t, "*": types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				n.addObject(prefix+name+"."+method.Obj().Name(), method.Obj())
			}
		}
	}
}

// describe leaves out the names of a function's parameters, which callers do not depend on.
func describe(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, (*types.Package).Name)
	}
	var lists [2][]string
	for i, tuple := range []*types.Tuple{signature.Params(), signature.Results()} {
		for variable := range tuple.Variables() {
			lists[i] = append(lists[i], describe(variable.Type()))
		}
	}
	return fmt.Sprintf("func%v %v variadic=%t", lists[0], lists[1], signature.Variadic())
}

// A struct counts as one declaration: a driver that does not zero it would leave a new field unset.
func TestTheKernelHeadersDeclarationsAreKept(t *testing.T) {
	comment := regexp.MustCompile(`(?s)/\*.*?\*/`)
	declaration := regexp.MustCompile(`(?m)^#define.*|^[a-z][^;{]*(;|\{[^}]*\})`)
	requireKept(t, 15, func(t *testing.T, b build) names {
		found := names{}
		for _, text := range declaration.FindAllString(comment.ReplaceAllString(b.read(t, "drivers/kernel/include/slotgate.h"), ""), -1) {
			found[strings.Join(strings.Fields(text), " ")] = true
		}
		return found
	})
}
