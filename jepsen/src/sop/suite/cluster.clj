(ns sop.suite.cluster
  "The Docker cluster of scripts/cluster.

  Its nodes go by their addresses. Names such as n1 would be looked up in DNS,
  where they may be missing or mean other machines."
  (:require [clojure.java.io :as io]
            [clojure.java.shell :refer [sh]]
            [clojure.string :as str]
            [sop.suite.shell :as shell])
  (:import (java.io IOException RandomAccessFile)
           (java.net ConnectException InetSocketAddress Proxy Socket)))

(def ^:private claim
  "Two runs on one cluster would wipe each other's data, and blame the system.
  The lock lasts until this process ends, however it ends."
  (delay
    (let [cluster (or (not-empty (System/getenv "SOP_CLUSTER")) "sop")
          file    (io/file (System/getProperty "java.io.tmpdir")
                           (str "sop-cluster-" (System/getProperty "user.name") "-" cluster ".lock"))]
      (or (.tryLock (.getChannel (RandomAccessFile. file "rw")))
          (shell/abort 255 "Another run is using the cluster '" cluster
                       "'. Wait for it, or name another cluster in SOP_CLUSTER.")))))

(def ^:private way-out
  "Use Docker Engine, run by root on this Linux machine or in the same virtual machine as the suite, or give machines with --nodes.")

(defn- isolating-docker
  "Names the kind of Docker that `docker info` describes, if it keeps containers' addresses from its host."
  [info]
  (cond (str/includes? info "Docker Desktop") "Docker Desktop"
        (str/includes? info "name=rootless")  "Rootless Docker"))

(defn- docker-info []
  (try (:out (sh "docker" "info" "--format" "{{.OperatingSystem}} {{.SecurityOptions}}"))
       (catch IOException _ ""))) ; scripts/cluster will say what is missing.

(defn- answers?
  "Whether packets get to an address and back. No server need run there: a refusal is an answer."
  [^String address]
  (with-open [socket (Socket. Proxy/NO_PROXY)]
    (try (.connect socket (InetSocketAddress. address 1) 3000)
         true
         (catch ConnectException _ true)
         (catch IOException _ false))))

(defn up!
  "Claims and starts the cluster. Returns a map from each node's address to its container."
  []
  (when-let [kind (isolating-docker (docker-info))]
    (shell/abort 255 kind " does not let this machine reach the containers' addresses, as the clients must. " way-out))
  @claim
  (shell/run-aloud! "scripts/cluster" "up")
  (let [{:keys [out err]} (sh "scripts/cluster" "nodes")]
    (when (str/blank? out)
      (shell/abort 255 "The cluster has no running node. " err))
    (let [containers (apply array-map (str/split out #"\s+"))]
      (when-let [address (first (remove answers? (keys containers)))]
        (shell/abort 255 "The container " (containers address) " does not answer at " address
                     ". Docker may be on another machine, or a firewall or VPN in the way. " way-out))
      containers)))

(defn exec
  "Runs a shell command as root in a container. Returns {:exit, :out, :err}."
  [container command input]
  (sh "docker" "exec" "--interactive" container "bash" "-c" command :in (or input "")))
