(ns sop.suite.live
  "Real servers on the Docker cluster, for the drivers' tests. Needs no Jepsen."
  (:require [clojure.string :as str]
            [clojure.test :refer [is testing]]
            [sop.suite.cluster :as cluster]
            [sop.suite.registers :as r]))

(def ^:private containers (delay (cluster/up!)))

(defn hosts [] (vec (keys @containers)))

(def patience-ms
  "For calls that should succeed, on however busy a machine."
  30000)

(defn- on-each! [hosts command-for input]
  (doseq [work (mapv #(future (cluster/exec (@containers %) (command-for %) input)) hosts)]
    (assert (zero? (:exit @work)) (:err @work))))

(defn- server! [arguments-for]
  (on-each! (hosts) #(str "bash -s " (arguments-for %)) (slurp "docker/node/server")))

(defn heal! []
  (on-each! (hosts) (constantly "iptables -F -w") nil))

(defn isolate!
  "Cuts one node off from the others, with the rule that Jepsen's partitioner uses."
  [host]
  (let [others (remove #{host} (hosts))]
    (on-each! (hosts)
              #(str "iptables -A INPUT -s " (if (= host %) (str/join "," others) host) " -j DROP -w")
              nil)))

(defn with-server [server f]
  (try
    (heal!)
    (server! #(str/join " " (list* "start" (name server) % (hosts))))
    (f)
    (finally
      (heal!)
      (server! (constantly "wipe")))))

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
  (run! #(r/await-ready! % 120) [writer reader])
  (is (nil? (r/fetch writer k)))
  (is (= {:swapped? false, :found nil} (r/cas! writer k 0 (cell 1))))
  (is (= {:swapped? true, :found nil} (r/cas! writer k nil (cell 1))))
  (r/store! writer k (cell 2))
  (is (= {:swapped? false, :found (cell 2)} (r/cas! writer k 1 (cell 3))))
  (is (= {:swapped? true, :found (cell 2)} (r/cas! writer k 2 (cell 4))))
  (is (= (cell 4) (r/fetch writer k)))
  (is (eventually? #(= (cell 4) (r/fetch reader k)))))

(defn has-an-atomic-cas
  "Clients race to count up. Each step must be won exactly once, by the very
  CAS that says so."
  [clients k]
  (testing "under contention"
    (run! #(r/await-ready! % 120) clients)
    (let [steps 20
          race  (fn [client]
                  (loop [seen nil, won []]
                    (let [next-value (inc (or seen 0))]
                      (if (< steps next-value)
                        won
                        (let [{:keys [swapped? found]} (r/cas! client k seen (cell next-value))]
                          (if swapped?
                            (recur next-value (conj won next-value))
                            (recur (:value found) won)))))))]
      (is (= (range 1 (inc steps))
             (sort (mapcat deref (mapv #(future (race %)) clients))))))))

(defn write-outcome
  "The :type with which a write completes."
  [client k n]
  (:type (r/perform! client {:f :write, :value [k n], :tstag (:tag (cell n))})))
