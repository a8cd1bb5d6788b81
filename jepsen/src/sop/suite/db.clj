(ns sop.suite.db
  "Installs, starts, disturbs and wipes the servers, with the scripts in docker/node.
  Containers and real machines are treated alike."
  (:require [jepsen.control :as c]
            [jepsen.control.net :as control.net]
            [jepsen.control.util :as control.util]
            [jepsen.db :as db]
            [jepsen.net :as net]
            [jepsen.os :as os]))

(def ^:private scripts "/opt/sop")

(defn- run-script! [script & args]
  (c/su (apply c/exec :bash (str scripts "/" script) args)))

(def os
  (reify os/OS
    (setup! [_ test node]
      (c/su (c/exec :mkdir :-p scripts)
            (doseq [script ["install" "server"]]
              (control.util/write-file! (slurp (str "docker/node/" script)) (str scripts "/" script))))
      (run-script! "install")
      ;; An interrupted run may have left a partition, and servers start before the nemesis does.
      (net/heal! (:net test) (assoc test :nodes [node])))
    (teardown! [_ _test _node])))

(defn db [server]
  (reify
    db/DB
    (setup! [_ test node]
      (run-script! "server" :start server (control.net/ip node) (mapv control.net/ip (:nodes test))))
    (teardown! [_ _test _node]
      (run-script! "server" :wipe))

    db/Kill
    (kill! [_ _test _node]
      (run-script! "server" :kill)
      :killed)
    (start! [_ _test _node]
      (run-script! "server" :restart)
      :running)

    db/Pause
    (pause! [_ _test _node]
      (run-script! "server" :pause)
      :paused)
    (resume! [_ _test _node]
      (run-script! "server" :resume)
      :running)

    db/LogFiles
    (log-files [_ _test _node]
      {"/var/lib/sop/server.log" (str (name server) ".log")})))
