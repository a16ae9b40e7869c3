package configs

import (
	"os"
	"strings"
)

// Load reads the file at path, the drop-ins beside it, and the environment. An empty path
// means the defaults and the environment alone. It keeps no state, so a reload is another Load.
//
// It refuses anything unknown, ambiguous or out of range, and settings for which there is no
// policy. The error is one line that names the file and line, the key, the value and what is allowed.
func Load(path string) (Config, error) {
	l := newLayers()
	if path != "" {
		if err := l.addFiles(path); err != nil {
			return Config{}, err
		}
	}
	if err := l.addEnvironment(os.Environ()); err != nil {
		return Config{}, err
	}
	c, err := l.config()
	if err != nil {
		return Config{}, err
	}
	if err := c.checkSolvable(); err != nil {
		return Config{}, err
	}
	return c, nil
}

func (l *layers) addFiles(path string) error {
	main, err := l.addFile(path)
	if err != nil {
		return err
	}
	if strings.TrimSpace(main.text) == "" && path != os.DevNull {
		l.blankFile = main.file
	}
	more, err := l.dropIns(path)
	for i := 0; err == nil && i < len(more); i++ {
		_, err = l.addFile(more[i])
	}
	return err
}

func (l *layers) addFile(path string) (*document, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	l.checkAccess(path)
	d, err := parse(path, data)
	if err != nil {
		return nil, err
	}
	return d, l.addDocument(d)
}
