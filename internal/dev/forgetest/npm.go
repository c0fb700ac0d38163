package forgetest

import (
	"encoding/json"
	"maps"
	"net/http"
)

// Packument is what npm's registry knows of a package.
type Packument struct {
	Name     string                     `json:"name"`
	Tags     map[string]string          `json:"dist-tags"`
	Versions map[string]json.RawMessage `json:"versions"`
}

// routeNPM serves a registry at /npm/.
func (s *Server) routeNPM(routes *http.ServeMux) {
	routes.HandleFunc("GET /npm/{name}", s.showPackument)
	routes.HandleFunc("PUT /npm/{name}", s.addVersion)
}

func (s *Server) showPackument(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()

	known := s.Packuments[r.PathValue("name")]
	if known == nil {
		http.Error(w, `{"error": "Not found"}`, http.StatusNotFound)

		return
	}

	_ = json.NewEncoder(w).Encode(known) // the client may be gone
}

// addVersion never takes a version twice. It makes a package's first version its latest, whatever the tag.
func (s *Server) addVersion(w http.ResponseWriter, r *http.Request) {
	var sent Packument
	if json.NewDecoder(r.Body).Decode(&sent) != nil || tokenOf(r) != Token {
		http.Error(w, `{"error": "Not found"}`, http.StatusNotFound)

		return
	}

	s.mu.Lock()
	defer s.mu.Unlock()

	for version, manifest := range sent.Versions {
		known := s.Packuments[sent.Name]
		if known == nil {
			known = &Packument{Name: sent.Name, Tags: map[string]string{"latest": version}, Versions: map[string]json.RawMessage{}}
			s.Packuments[sent.Name] = known
		}
		if known.Versions[version] != nil {
			http.Error(w, `{"error": "You cannot publish over the previously published versions"}`, http.StatusForbidden)

			return
		}

		known.Versions[version] = manifest
		maps.Copy(known.Tags, sent.Tags)
	}

	_, _ = w.Write([]byte("{}"))
}
