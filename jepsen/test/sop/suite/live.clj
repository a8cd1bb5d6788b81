(ns sop.suite.live
  "Real servers on the Docker cluster, for the drivers' tests. Needs no Jepsen."
  (:require [clojure.string :as str]
            [clojure.test :refer [is testing]]
            [sop.suite.cluster :as cluster]
            [sop.suite.driver :as d]
            [sop.suite.operations :as operations]))

(def ^:private containers (delay (cluster/up!)))

(defn hosts [] (vec (keys @containers)))

(def patience-ms
  "For calls that should succeed, on however busy a machine."
  30000)

(defn exec!
  "Runs a shell command on a node, and requires that it succeeds."
  [host command & [input]]
  (let [{:keys [exit err] :as result} (cluster/exec (@containers host) command input)]
    (assert (zero? exit) err)
    result))

(defn- on-each! [f]
  (run! deref (mapv #(future (f %)) (hosts))))

(defn server! [host & arguments]
  (exec! host (str/join " " (cons "bash -s" arguments)) (slurp "docker/node/server")))

(defn heal! []
  (on-each! #(exec! % "iptables -F -w")))

(defn isolate!
  "Cuts one node off from the others, with the rule that Jepsen's partitioner uses."
  [host]
  (let [others (remove #{host} (hosts))]
    (on-each! #(exec! % (str "iptables -A INPUT -s " (if (= host %) (str/join "," others) host) " -j DROP -w")))))

(defn with-server [server f]
  (try
    (heal!)
    (on-each! #(apply server! % "start" (name server) % (hosts)))
    (f)
    (finally
      (heal!)
      (on-each! #(server! % "wipe")))))

(defn eventually?
  "Whether f returns true, without throwing, within two minutes."
  [f]
  (let [deadline (+ (System/currentTimeMillis) 120000)]
    (loop []
      (cond (try (f) (catch Exception _ false))      true
            (< deadline (System/currentTimeMillis)) false
            :else                                    (do (Thread/sleep 100) (recur))))))

(defn cell [n] {:value n, :tag (+ 100 n)})

(defn behaves-as-a-register
  "Tests one client alone, and that its last update reaches another."
  [writer reader k]
  (run! #(operations/await-ready! :register % 120) [writer reader])
  (is (nil? (d/fetch writer k)))
  (is (= {:swapped? false, :found nil} (d/cas! writer k 0 (cell 1))))
  (is (= {:swapped? true, :found nil} (d/cas! writer k nil (cell 1))))
  (d/store! writer k (cell 2))
  (is (= {:swapped? false, :found (cell 2)} (d/cas! writer k 1 (cell 3))))
  (is (= {:swapped? true, :found (cell 2)} (d/cas! writer k 2 (cell 4))))
  (is (= (cell 4) (d/fetch writer k)))
  (is (eventually? #(= (cell 4) (d/fetch reader k)))))

(defn has-an-atomic-cas
  "Clients race to count up. Each step must be won exactly once, by the very
  CAS that says so."
  [clients k]
  (testing "under contention"
    (run! #(operations/await-ready! :register % 120) clients)
    (let [steps 20
          race  (fn [client]
                  (loop [seen nil, won []]
                    (let [next-value (inc (or seen 0))]
                      (if (< steps next-value)
                        won
                        (let [{:keys [swapped? found]} (d/cas! client k seen (cell next-value))]
                          (if swapped?
                            (recur next-value (conj won next-value))
                            (recur (:value found) won)))))))]
      (is (= (range 1 (inc steps))
             (sort (mapcat deref (mapv #(future (race %)) clients))))))))

(defn behaves-as-a-set [writer reader k]
  (is (empty? (d/elements reader k)))
  (run! #(d/insert! writer k %) [1 10 2])
  (is (eventually? #(= [1 2 10] (sort (d/elements reader k))))))

(defn loses-no-increment [clients k]
  (is (zero? (d/total (first clients) k)))
  (run! deref (mapv #(future (dotimes [_ 4] (d/increase! % k 2))) clients))
  (is (eventually? #(= (* 8 (count clients)) (d/total (first clients) k)))))

(defn behaves-as-a-lock
  "A client that finds the lock held may be refused, or wait."
  [holder other k]
  (is (d/acquire! holder k))
  (is (not (d/release! other k)))
  (let [attempt (future (d/acquire! other k))]
    (is (not (deref attempt 200 false)))
    (is (d/release! holder k))
    (is (or @attempt (d/acquire! other k))))
  (is (not (d/release! holder k)))
  (d/close! other)
  (is (eventually? #(d/acquire! holder k))))

(defn write-outcome
  "The :type with which a write completes."
  [client k n]
  (:type (operations/perform! :register client {:f :write, :value [k n], :tstag (:tag (cell n))})))
