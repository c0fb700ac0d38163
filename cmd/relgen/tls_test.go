//go:build linux

package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"
	"time"

	"github.com/relgen/relgen/testdata/fixture"
)

// servePlainly serves HTTP on loopback until the test ends. Its clients need no variables.
func servePlainly(t *testing.T, handler http.Handler) (url string, clientEnv []string) {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)

	return server.URL, nil
}

// serveTLS serves HTTPS on loopback until the test ends. With the variables, a client trusts this server and
// reaches no other.
func serveTLS(t *testing.T, handler http.Handler) (url string, clientEnv []string) {
	certificate := newLoopbackCertificate(t)
	server := httptest.NewUnstartedServer(handler)
	server.TLS = &tls.Config{Certificates: []tls.Certificate{certificate}}
	server.StartTLS()
	t.Cleanup(server.Close)

	encoded := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Certificate[0]})
	trusted := fixture.Write(t, filepath.Join(t.TempDir(), "trusted.pem"), encoded)
	proxy, _ := servePlainly(t, tunnelOnlyTo(t, server.Listener.Addr().String()))

	return server.URL, []string{"SSL_CERT_FILE=" + trusted, "HTTPS_PROXY=" + proxy, "HTTP_PROXY=" + proxy}
}

// newLoopbackCertificate makes a self-signed certificate for 127.0.0.1. The one of httptest is an authority's,
// which Rust's clients refuse from a server.
func newLoopbackCertificate(t *testing.T) tls.Certificate {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	fixture.Must(t, err)

	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "relgen's tests"},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore:   time.Now().Add(-time.Hour),
		NotAfter:    time.Now().Add(time.Hour),
	}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	fixture.Must(t, err)

	return tls.Certificate{Certificate: [][]byte{signed}, PrivateKey: key}
}

// tunnelOnlyTo is a proxy for one address. A request for any other is refused, and fails the test.
// A proxy that is merely closed would not do, since cargo-prebuilt ignores NO_PROXY.
func tunnelOnlyTo(t *testing.T, address string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodConnect || r.Host != address {
			t.Errorf("a client has asked its proxy for %s %s", r.Method, r.Host)
			w.WriteHeader(http.StatusForbidden)

			return
		}

		server, err := net.Dial("tcp", address)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		}

		client, _, err := http.NewResponseController(w).Hijack()
		if err != nil {
			_ = server.Close()
			http.Error(w, err.Error(), http.StatusInternalServerError)

			return
		}

		// The client reports whatever goes wrong from here on.
		_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
		go forward(server, client)
		forward(client, server)
	}
}

// forward copies one direction of a tunnel, and then closes it.
func forward(to io.WriteCloser, from io.Reader) {
	_, _ = io.Copy(to, from)
	_ = to.Close()
}
