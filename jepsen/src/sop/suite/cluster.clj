(ns sop.suite.cluster
  "The Docker cluster of scripts/cluster.

  Its nodes go by their addresses. Names such as n1 would be looked up in DNS,
  where they may be missing or mean other machines."
  (:require [clojure.java.io :as io]
            [clojure.java.shell :refer [sh]]
            [clojure.string :as str]
            [sop.suite.shell :as shell])
  (:import (java.io RandomAccessFile)))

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

(defn up!
  "Claims and starts the cluster. Returns a map from each node's address to its container."
  []
  @claim
  (shell/run-aloud! "scripts/cluster" "up")
  (let [{:keys [out err]} (sh "scripts/cluster" "nodes")]
    (when (str/blank? out)
      (shell/abort 255 "The cluster has no running node. " err))
    (apply array-map (str/split out #"\s+"))))

(defn exec
  "Runs a shell command as root in a container. Returns {:exit, :out, :err}."
  [container command input]
  (sh "docker" "exec" "--interactive" container "bash" "-c" command :in (or input "")))
